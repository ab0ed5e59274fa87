package search

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/stats"
)

// Table holds the costs of some contenders on common runs, with a column for each.
type Table []Row

// Row is one run, or the mean of an instance's runs. A cost is +Inf where a run failed,
// and NaN where the contender did not run.
type Row struct {
	*Instance
	Costs []float64
}

// Column returns a contender's costs.
func (t Table) Column(c int) []float64 {
	costs := make([]float64, len(t))
	for i, r := range t {
		costs[i] = r.Costs[c]
	}
	return costs
}

// ByInstance averages each contender's runs on each instance. The instance is the unit of
// every test, since a result must carry over to other instances, and not just to other seeds.
func (t Table) ByInstance() Table {
	var means Table
	runs := map[*Instance]Table{}
	for _, r := range t {
		if runs[r.Instance] == nil {
			means = append(means, Row{Instance: r.Instance})
		}
		runs[r.Instance] = append(runs[r.Instance], r)
	}
	for i, mean := range means {
		for c := range t[0].Costs {
			means[i].Costs = append(means[i].Costs, meanOf(runs[mean.Instance].Column(c)))
		}
	}
	return means
}

// meanOf passes over NaN, and is NaN if nothing is left.
func meanOf(values []float64) float64 {
	var sum, count float64
	for _, value := range values {
		if !math.IsNaN(value) {
			sum += value
			count++
		}
	}
	return sum / count
}

func (t Table) where(keep func(*Instance) bool) Table {
	return filter(t, func(r Row) bool { return keep(r.Instance) })
}

// excess summarises how far one column lies above another, wherever both ran.
func (t Table) excess(a, b int) stats.Sample {
	both := Table(filter(t, func(r Row) bool { return !math.IsNaN(r.Costs[a] - r.Costs[b]) }))
	return stats.Paired(both.Column(a), both.Column(b))
}

// comparable returns finite costs that can be added up over instances. If relative, they are
// in percent of the instance's mean cost. A failure counts as twice the instance's worst.
func (t Table) comparable(relative bool) Table {
	finite := map[*Instance][]float64{}
	for _, r := range t {
		finite[r.Instance] = append(finite[r.Instance], filter(r.Costs, func(cost float64) bool { return !math.IsNaN(cost - cost) })...)
	}
	sizes, worst := map[*Instance]float64{}, map[*Instance]float64{}
	var all []float64
	for in, costs := range finite {
		for _, cost := range costs {
			sizes[in] += math.Abs(cost) / float64(len(costs))
		}
		if len(costs) > 0 {
			worst[in] = slices.Max(costs)
		}
		all = append(all, costs...)
	}
	floor := proposer.Floor(all) + math.SmallestNonzeroFloat64
	scaled := make(Table, len(t))
	for i, r := range t {
		size := sizes[r.Instance] + floor
		scaled[i] = Row{r.Instance, slices.Clone(r.Costs)}
		for c, cost := range r.Costs {
			if math.IsInf(cost, 1) {
				cost = worst[r.Instance] + size
			}
			if relative {
				cost = 100 * (cost / size)
			}
			scaled[i].Costs[c] = cost
		}
	}
	return scaled
}
