package search

import (
	"math"
	"slices"
)

func partition[T any](items []T, isLow func(T) bool) (low, high []T) {
	for _, item := range items {
		if isLow(item) {
			low = append(low, item)
		} else {
			high = append(high, item)
		}
	}
	return low, high
}

func filter[T any](items []T, keep func(T) bool) []T {
	kept, _ := partition(items, keep)
	return kept
}

func divide(instances []*Instance, feature string, threshold float64) (low, high []*Instance) {
	return partition(instances, func(in *Instance) bool { return in.Features[feature] <= threshold })
}

// memberOf returns the test of whether an instance is one of some.
func memberOf(instances []*Instance) func(*Instance) bool {
	members := map[*Instance]bool{}
	for _, in := range instances {
		members[in] = true
	}
	return func(in *Instance) bool { return members[in] }
}

func sortedValues(instances []*Instance, feature string) []float64 {
	values := make([]float64, len(instances))
	for i, in := range instances {
		values[i] = in.Features[feature]
	}
	slices.Sort(values)
	return values
}

// thresholds proposes cuts of a feature that leave at least least instances on
// each side. Each lies in the widest gap of its stretch, so that it falls
// between the levels of a designed set and not inside one.
func thresholds(instances []*Instance, feature string, least int) []float64 {
	values := sortedValues(instances, feature)
	const stretches = 10
	var cuts []float64
	last := len(values) - least
	step := max(1, (last-least+stretches)/stretches)
	for from := least; from <= last; from += step {
		widest := from
		for i := from; i < min(from+step, last+1); i++ {
			if values[i]-values[i-1] > values[widest]-values[widest-1] {
				widest = i
			}
		}
		if low, high := values[widest-1], values[widest]; high-low > 1e-9*math.Abs(high) {
			cuts = append(cuts, between(low, high))
		}
	}
	return cuts
}

// between returns a number with few digits from the middle half of a gap.
func between(low, high float64) float64 {
	if math.IsInf(low, -1) {
		return math.Floor(high) - 1
	}
	middle := (low + high) / 2
	for scale := 1.0; ; scale *= 10 {
		if rounded := math.Round(middle*scale) / scale; math.Abs(rounded-middle) <= (high-low)/4 {
			return rounded
		}
	}
}
