package search

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/rcptune/rcptune/internal/search/space"
)

// niche is a part of the training instances with a search of its own, for one
// epoch. Niches are not the policy's classes. They only breed configurations that suit
// different instances, among which the classes are later learned.
type niche struct {
	conditions []string
	turn       int // the index of the feature to try first
	instances  []*Instance
	sample     Sample
	starts     []space.Params // tried before anything is proposed
	history    space.History  // values are relative to the first incumbent
	incumbent  *incumbent
	opened     int // trials
}

// incumbent is a configuration that has run on the whole sample of a niche, or will.
type incumbent struct {
	params space.Params
	level  float64 // relative to the niche's first incumbent

	once   sync.Once
	values []float64
	err    error
}

// measured returns the incumbent's value in each run. Values are not stored, so
// after a resumption they are computed again.
func (c *incumbent) measured(ctx context.Context, t *Search, s Sample) ([]float64, error) {
	c.once.Do(func() {
		if c.values == nil {
			c.values, _, c.err = t.measure(ctx, s, t.Target.Configure(c.params), s.all())
		}
	})
	return c.values, c.err
}

func (n *niche) name() string {
	if n.conditions == nil {
		return "all"
	}
	return strings.Join(n.conditions, ", ")
}

// minNiche is the fewest instances on which a search does not just fit noise.
const minNiche = 24

// halve splits a niche near the median of a feature. One that is too small or
// too uniform comes back whole.
func (n *niche) halve(features []string) []*niche {
	for turn := n.turn; turn < n.turn+len(features); turn++ {
		feature := features[turn%len(features)]
		var best []*niche
		for _, threshold := range thresholds(n.instances, feature, minNiche) {
			low, high := partition(n.instances, func(p *Instance) bool { return p.Features[feature] <= threshold })
			if best == nil || min(len(low), len(high)) > min(len(best[0].instances), len(best[1].instances)) {
				best = []*niche{
					{conditions: append(slices.Clone(n.conditions), fmt.Sprintf("%s ≤ %g", feature, threshold)), instances: low, turn: turn + 1},
					{conditions: append(slices.Clone(n.conditions), fmt.Sprintf("%s > %g", feature, threshold)), instances: high, turn: turn + 1},
				}
			}
		}
		if best != nil {
			return best
		}
	}
	return n.whole()
}

func (n *niche) whole() []*niche {
	return []*niche{{conditions: n.conditions, instances: n.instances, turn: n.turn}}
}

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

// thresholds proposes cuts of a feature that leave at least least instances on
// each side. Each lies in the widest gap of its stretch, so that it falls
// between the levels of a designed set and not inside one.
func thresholds(instances []*Instance, feature string, least int) []float64 {
	values := make([]float64, len(instances))
	for i, p := range instances {
		values[i] = p.Features[feature]
	}
	slices.Sort(values)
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
		if low, high := values[widest-1], values[widest]; high-low > 1e-9 {
			cuts = append(cuts, between(low, high))
		}
	}
	return cuts
}

// between returns a number with few digits from the middle half of a gap.
func between(low, high float64) float64 {
	middle := (low + high) / 2
	for scale := 1.0; ; scale *= 10 {
		if rounded := math.Round(middle*scale) / scale; math.Abs(rounded-middle) <= (high-low)/4 {
			return rounded
		}
	}
}
