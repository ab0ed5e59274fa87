package search

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/search/space"
)

// niche is a part of the training instances with a search of its own. Niches are
// not the policy's classes. They only breed configurations that suit different
// instances, among which the classes are later learned.
type niche struct {
	conditions []string
	turn       int // the index of the feature to halve by next
	instances  []*Instance
	strategy   *strategy
	history    space.History // of the raced trials, each relative to its incumbent
	level      float64       // the mean value of the recent trials of the strategy

	opened int            // trials in this epoch
	starts []space.Params // to be raced before anything is proposed
	round  *round
	mirror *pendingTrial // the second of a pair, not yet opened
}

func (n *niche) name() string {
	if n.conditions == nil {
		return "all"
	}
	return strings.Join(n.conditions, ", ")
}

func (n *niche) incumbent() space.Params { return n.strategy.dimensions.Params(n.strategy.average) }

// minNiche is the fewest instances on which a search does not just fit noise.
const minNiche = 24

// halve splits a niche near the median of a feature. One that is too small or
// too uniform comes back whole.
func (n *niche) halve(features []string) []*niche {
	for turn := n.turn; turn < n.turn+len(features); turn++ {
		feature := features[turn%len(features)]
		smaller := func(threshold float64) int {
			low, high := divide(n.instances, feature, threshold)
			return min(len(low), len(high))
		}
		if cuts := thresholds(n.instances, feature, minNiche); cuts != nil {
			n.turn = turn + 1
			return n.split(feature, slices.MaxFunc(cuts, func(a, b float64) int { return smaller(a) - smaller(b) }))
		}
	}
	return []*niche{n}
}

func (n *niche) split(feature string, threshold float64) []*niche {
	part := func(relation string, instances []*Instance) *niche {
		return &niche{
			conditions: append(slices.Clone(n.conditions), fmt.Sprintf("%s %s %g", feature, relation, threshold)),
			turn:       n.turn, instances: instances, strategy: n.strategy.part(), history: slices.Clone(n.history),
		}
	}
	low, high := divide(n.instances, feature, threshold)
	return []*niche{part("≤", low), part(">", high)}
}

func divide(instances []*Instance, feature string, threshold float64) (low, high []*Instance) {
	return partition(instances, func(in *Instance) bool { return in.Features[feature] <= threshold })
}

func overlap(a, b *niche) (shared int) {
	inA := map[*Instance]bool{}
	for _, in := range a.instances {
		inA[in] = true
	}
	for _, in := range b.instances {
		if inA[in] {
			shared++
		}
	}
	return shared
}
