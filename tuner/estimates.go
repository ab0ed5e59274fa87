package tuner

import (
	"math"
	"slices"
	"strconv"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

func difference(cost, other float64) float64 { return cost - other }

// leadOver estimates by how much one column lies above another, over the instances for which that is finite.
func leadOver(table history.Table, above, below int, measure func(cost, other float64) float64) *policy.Estimate {
	leads := make(history.Table, len(table))
	for i, r := range table {
		leads[i] = history.Row{Instance: r.Instance, Costs: []float64{measure(r.Costs[above], r.Costs[below])}}
	}
	return estimate(finite(leads.ByInstance().Column(0)))
}

// bothFinite returns two columns, without the instances on which either has failed.
func bothFinite(means history.Table, a, b int) (first, second []float64) {
	for _, r := range means {
		if len(finite([]float64{r.Costs[a], r.Costs[b]})) == 2 {
			first = append(first, r.Costs[a])
			second = append(second, r.Costs[b])
		}
	}
	return first, second
}

// jackknife estimates a function of two means. It leaves out one instance at a time, so the interval
// is wide where a single instance holds most of the cost.
func jackknife(first, second []float64, of func(a, b float64) float64) (value, low, high float64) {
	count := float64(len(first))
	a, b := stats.Mean(first), stats.Mean(second)
	value = of(a, b)
	influences := make([]float64, len(first))
	for i := range first {
		others := func(costs []float64) float64 { return stats.Mean(slices.Delete(slices.Clone(costs), i, i+1)) }
		influences[i] = (count - 1) * (value - of(others(first), others(second)))
	}
	sample := stats.Of(influences)
	low, high = sample.Interval(stats.Level)
	return value, value + low - sample.Mean, value + high - sample.Mean
}

// ratio estimates one column's mean over another's, on a logarithmic scale. It is nil unless both are clearly positive.
func ratio(means history.Table, above, below int) *policy.Estimate {
	numerators, denominators := bothFinite(means, above, below)
	value, low, high := jackknife(numerators, denominators, func(a, b float64) float64 { return math.Log(a) - math.Log(b) })
	if len(finite([]float64{value, low, high})) < 3 {
		return nil
	}
	return rounded(math.Exp(value), math.Exp(low), math.Exp(high))
}

// change estimates how far the tuned column's mean lies above a rival's, in percent of the latter. It is nil if that is 0.
func change(means history.Table, rival, tuned int) *policy.Estimate {
	own, theirs := bothFinite(means, tuned, rival)
	value, low, high := jackknife(own, theirs, func(a, b float64) float64 { return math.Log(a / b) })
	if len(finite([]float64{value, low, high})) == 3 && stats.Mean(theirs) > 0 {
		return rounded(100*math.Expm1(value), 100*math.Expm1(low), 100*math.Expm1(high))
	}
	// Costs of either sign have no ratio.
	differences, size := stats.Paired(own, theirs), math.Abs(stats.Mean(theirs))
	low, high = differences.Interval(stats.Level)
	if len(own) < 2 || size == 0 {
		return nil
	}
	return rounded(100*(differences.Mean/size), 100*(low/size), 100*(high/size))
}

func countFrom(costs []float64, least float64) (count int) {
	for _, cost := range finite(costs) {
		if cost >= least {
			count++
		}
	}
	return count
}

func finite(values []float64) (kept []float64) {
	for _, value := range values {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			kept = append(kept, value)
		}
	}
	return kept
}

// estimate is nil for fewer than two values.
func estimate(values []float64) *policy.Estimate {
	if len(values) < 2 {
		return nil
	}
	sample := stats.Of(values)
	low, high := sample.Interval(stats.Level)
	return rounded(sample.Mean, low, high)
}

func rounded(mean, low, high float64) *policy.Estimate {
	return &policy.Estimate{Mean: round(mean), Low: round(low), High: round(high)}
}

// round keeps thirteen significant digits, which drops only the noise of the arithmetic.
// JSON has no infinity, so that becomes the largest number.
func round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 13, 64), 64) // it is a number
	return min(max(rounded, -math.MaxFloat64), math.MaxFloat64) + 0           // adding 0 turns −0 into 0
}

// asUsersHaveIt turns costs back that were negated to be minimised.
func asUsersHaveIt(scale target.Scale, table history.Table) history.Table {
	if !scale.IsMaximised {
		return table
	}
	turned := make(history.Table, len(table))
	for i, r := range table {
		turned[i].Instance = r.Instance
		for _, cost := range r.Costs {
			turned[i].Costs = append(turned[i].Costs, -cost)
		}
	}
	return turned
}

// winsAndLosses counts the rows in which one column is below another, and above it.
func winsAndLosses(means history.Table, own, rival int) (wins, losses int) {
	for _, r := range means {
		if r.Costs[own] < r.Costs[rival] {
			wins++
		} else if r.Costs[own] > r.Costs[rival] {
			losses++
		}
	}
	return wins, losses
}

// meanFigures averages each method's figures as its costs are: on each instance, and then over those
// that have reported them. It is nil if none has.
func meanFigures(table history.Table, methods []history.Contender) (means map[string]map[string]float64) {
	for c, method := range methods {
		byName := map[string]history.Table{}
		for _, r := range table {
			for name, value := range r.Figures[c] {
				byName[name] = append(byName[name], history.Row{Instance: r.Instance, Costs: []float64{value}})
			}
		}
		if len(byName) == 0 {
			continue
		}
		if means == nil {
			means = map[string]map[string]float64{}
		}
		means[method.Method] = map[string]float64{}
		for name, own := range byName {
			means[method.Method][name] = round(stats.Mean(own.ByInstance().Column(0)))
		}
	}
	return means
}
