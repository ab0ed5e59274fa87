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
	weights := workloads(core)
	sum := 0.0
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
	shares := make([]float64, n)
	step := (n + mostRivals - 1) / mostRivals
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

// termValues has the value of some terms for each activity.
type termValues map[Term][]float64

func (t termValues) set(term Term, activities int, value func(j int) float64) {
	t[term] = make([]float64, activities)
	for j := range activities {
		t[term][j] = value(j)
	}
}

func (p *Problem) evaluateTerms(core *instance.Instance, graphs [2]dag.Graph) *termTable {
	table := new(termTable)
	terms := p.resourceTerms(core)
	for d, graph := range graphs {
		p.setNetworkTerms(terms, &p.sides[d], graph)
		for _, term := range fixedTerms {
			table[d] = append(table[d], terms[term])
		}
	}
	return table
}

// resourceTerms are the same in both directions.
func (p *Problem) resourceTerms(core *instance.Instance) termValues {
	n := len(core.Activities)
	bottlenecks := make([]float64, n)
	peaks := make([]float64, n)
	for j, activity := range core.Activities {
		for k, demand := range activity.Demands {
			share := ratio(float64(demand), float64(core.Capacities[k]))
			bottlenecks[j] += float64(p.scarcity[k] * share)
			peaks[j] = max(peaks[j], share)
		}
	}
	sums := summedShares(core)
	conflicts := conflicts(core)
	length := float64(p.criticalPath)
	workload := slices.Max(append(workloads(core), 0))
	pressure := ratio(workload-length, workload+length)

	m := p.meanDuration
	terms := termValues{}
	terms.set(Bottleneck, n, func(j int) float64 { return m * bottlenecks[j] })
	terms.set(MeanShare, n, func(j int) float64 { return m * ratio(sums[j], float64(len(core.Capacities))) })
	terms.set(PeakShare, n, func(j int) float64 { return m * peaks[j] })
	terms.set(Conflict, n, func(j int) float64 { return m * conflicts[j] })
	terms.set(Duration, n, func(j int) float64 { return float64(core.Activities[j].Duration) })
	terms.set(Work, n, func(j int) float64 { return terms[Duration][j] * bottlenecks[j] })
	terms.set(Pressure, n, func(j int) float64 { return terms[Bottleneck][j] * pressure })
	return terms
}

// setNetworkTerms adds those of one direction to the resource terms.
func (p *Problem) setNetworkTerms(terms termValues, s *side, graph dag.Graph) {
	n := len(graph)
	arcs := 0
	for _, successors := range graph {
		arcs += len(successors)
	}
	length := float64(p.criticalPath)
	urgency := func(j int) float64 { return 0.5 - ratio(s.lst.values[j], length) }

	terms.set(Successors, n, func(j int) float64 { return p.meanDuration * ratio(float64(len(graph[j])*n), float64(arcs)) })
	terms.set(Followers, n, func(j int) float64 { return s.mts.values[j] / float64(n) * length })
	terms.set(UrgentBottleneck, n, func(j int) float64 { return terms[Bottleneck][j] * urgency(j) })
	terms.set(UrgentDuration, n, func(j int) float64 { return terms[Duration][j] * urgency(j) })
	terms.set(Curvature, n, func(j int) float64 { return urgency(j) * urgency(j) * length })
	terms[FollowerWork] = graph.SumBelow(terms[Work])
}
