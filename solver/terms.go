package solver

import (
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/dag"
)

// termTable has the value of each of fixedTerms, by direction, term and activity.
type termTable [2][][]float64

// workloads returns each resource's total work over its capacity.
func workloads(core *instance.Instance) []float64 {
	periods := make([]float64, len(core.Capacities))
	for k, capacity := range core.Capacities {
		for _, activity := range core.Activities {
			periods[k] += float64(activity.Duration * activity.Demands[k])
		}
		periods[k] = ratio(periods[k], float64(capacity))
	}
	return periods
}

// scarcity weighs the resources by the fourth power of their workloads. The
// weights add up to 1, unless nothing is needed at all.
func scarcity(core *instance.Instance) []float64 {
	weights, sum := workloads(core), 0.0
	for k, periods := range weights {
		weights[k] = float64(float64(periods*periods) * float64(periods*periods))
		sum += weights[k]
	}
	for k := range weights {
		weights[k] = ratio(weights[k], sum)
	}
	return weights
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// mostRivals bounds the activities that conflicts are counted among.
const mostRivals = 500

// conflicts returns, for each activity, the share of all activities beside which
// it would exceed some capacity.
func conflicts(core *instance.Instance) []float64 {
	n := len(core.Activities)
	shares, step := make([]float64, n), (n+mostRivals-1)/mostRivals
	for j, activity := range core.Activities {
		for i := 0; i < n; i += step {
			for k, demand := range core.Activities[i].Demands {
				if i != j && demand+activity.Demands[k] > core.Capacities[k] {
					shares[j]++
					break
				}
			}
		}
		shares[j] /= float64((n + step - 1) / step)
	}
	return shares
}

func (p *Problem) evaluateTerms(core *instance.Instance, graphs [2]dag.Graph) (table termTable) {
	n, m := len(core.Activities), p.meanDuration
	length, periods := float64(p.criticalPath), slices.Max(append(workloads(core), 0))
	pressure := ratio(periods-length, periods+length)
	terms := map[Term][]float64{Conflict: conflicts(core)}
	for _, term := range []Term{Bottleneck, MeanShare, PeakShare, Work, Duration, Pressure} {
		terms[term] = make([]float64, n)
	}
	for j, activity := range core.Activities {
		var bottleneck, sum, peak float64
		for k, demand := range activity.Demands {
			share := ratio(float64(demand), float64(core.Capacities[k]))
			bottleneck, sum, peak = bottleneck+float64(p.scarcity[k]*share), sum+share, max(peak, share)
		}
		terms[Bottleneck][j], terms[MeanShare][j], terms[PeakShare][j] = m*bottleneck, m*ratio(sum, float64(len(core.Capacities))), m*peak
		terms[Duration][j], terms[Work][j] = float64(activity.Duration), float64(activity.Duration)*bottleneck
		terms[Conflict][j], terms[Pressure][j] = m*terms[Conflict][j], terms[Bottleneck][j]*pressure
	}
	for d, graph := range graphs {
		side, arcs := &p.sides[d], 0
		for _, successors := range graph {
			arcs += len(successors)
		}
		for _, term := range []Term{Successors, Followers, UrgentBottleneck, UrgentDuration, Curvature} {
			terms[term] = make([]float64, n)
		}
		for j, successors := range graph {
			terms[Successors][j] = m * ratio(float64(len(successors)*n), float64(arcs))
			terms[Followers][j] = side.mts.values[j] / float64(n) * length
			urgency := 0.5 - ratio(side.lst.values[j], length)
			terms[UrgentBottleneck][j], terms[UrgentDuration][j], terms[Curvature][j] = terms[Bottleneck][j]*urgency, terms[Duration][j]*urgency, urgency*urgency*length
		}
		terms[FollowerWork] = graph.SumBelow(terms[Work])
		for _, term := range fixedTerms {
			table[d] = append(table[d], terms[term])
		}
	}
	return table
}
