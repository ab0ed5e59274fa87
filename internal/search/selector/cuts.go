package selector

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// cut divides some instances. The zero value divides nothing.
type cut struct {
	feature   string
	threshold float64
	gain      float64 // in the sum of the costs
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
			gain := slices.Min(total) - slices.Min(low) - slices.Min(high)
			if gain <= best.gain || floats.MinIdx(low) == floats.MinIdx(high) {
				continue
			}
			if threshold, exists := s.threshold(feature, below, above); exists {
				best = cut{feature, threshold, gain}
			}
		}
	}
	return best
}

// threshold returns a round one between two neighbouring values, if the feature's step allows any.
func (s Selector) threshold(feature string, below, above float64) (_ float64, exists bool) {
	step := s.Steps[feature]
	if step == 0 {
		return Between(below, above), true
	}
	// Dividing, and not multiplying, gives the nearest number to a decimal such as 0.35.
	perUnit := 1 / step
	multiple := math.Round((below+above)/2*perUnit) / perUnit
	return multiple, multiple != 0 && below <= multiple && multiple < above // "at most 0" would be a riddle to a reader
}

// fittedTo divides the step of a feature whose values span only a few of them.
func (s Selector) fittedTo(instances []Instance) Selector {
	const fewestSteps, finer = 10, 5
	s.Steps = maps.Clone(s.Steps)
	for feature, step := range s.Steps {
		lowest, highest := math.Inf(1), math.Inf(-1)
		for _, in := range instances {
			lowest = min(lowest, in.Features[feature])
			highest = max(highest, in.Features[feature])
		}
		if isWhole := step >= 1; !isWhole && highest-lowest < fewestSteps*step {
			s.Steps[feature] = step / finer
		}
	}
	return s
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
