package selector

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// cut divides some instances, and gives each side a column. The zero value divides nothing.
type cut struct {
	feature   string
	threshold float64
	low, high int
	gain      float64 // in the sum of the costs
}

func (c cut) columnOf(in Instance, undivided int) int {
	switch {
	case c.gain == 0:
		return undivided
	case in.Features[c.feature] > c.threshold:
		return c.high
	}
	return c.low
}

// bestCut tries every threshold of every feature.
func (s Selector) bestCut(instances []Instance) (best cut) {
	if len(instances) == 0 {
		return best
	}
	least := max(s.LeastInstances, 1)
	total := sums(instances)
	low, high := make([]float64, len(total)), make([]float64, len(total))
	for _, feature := range s.Features {
		sorted := slices.SortedStableFunc(slices.Values(instances), func(a, b Instance) int {
			return cmp.Compare(a.Features[feature], b.Features[feature])
		})
		clear(low)
		for count := 1; count <= len(sorted)-least; count++ {
			floats.Add(low, sorted[count-1].Costs)
			below, above := sorted[count-1].Features[feature], sorted[count].Features[feature]
			if count < least || below == above {
				continue
			}
			floats.SubTo(high, total, low)
			candidate := cut{feature: feature, low: floats.MinIdx(low), high: floats.MinIdx(high)}
			candidate.gain = slices.Min(total) - low[candidate.low] - high[candidate.high]
			if candidate.low != candidate.high && candidate.gain > best.gain {
				candidate.threshold = Between(below, above)
				best = candidate
			}
		}
	}
	return best
}

func sums(instances []Instance) []float64 {
	total := make([]float64, len(instances[0].Costs))
	for _, in := range instances {
		floats.Add(total, in.Costs)
	}
	return total
}

func bestColumn(instances []Instance) int {
	if len(instances) == 0 {
		return 0
	}
	return floats.MinIdx(sums(instances))
}

// finite returns costs that can be added up. A failure costs more than all the others together.
// An instance on which every column fails tells nothing, and is left out.
func finite(instances []Instance) (kept []Instance) {
	largest := 0.0
	for _, in := range instances {
		for _, cost := range in.Costs {
			if !math.IsInf(cost, 1) {
				largest = max(largest, math.Abs(cost))
			}
		}
	}
	count := float64(len(instances))
	ceiling := math.MaxFloat64 / (4 * count * count) // below which no sum overflows
	failure := 2 * count * min(cmp.Or(largest, 1), ceiling)
	for _, in := range instances {
		if math.IsInf(slices.Min(in.Costs), 1) {
			continue
		}
		costs := make([]float64, len(in.Costs))
		for i, cost := range in.Costs {
			costs[i] = max(min(cost, ceiling), -ceiling)
			if math.IsInf(cost, 1) {
				costs[i] = failure
			}
		}
		kept = append(kept, Instance{in.Features, costs})
	}
	return kept
}
