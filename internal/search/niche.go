package search

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// niche is a part of the training instances with a proposer of its own. Niches breed
// configurations that suit different instances, among which the classes are later chosen.
type niche struct {
	conditions []string
	instances  []*Instance
	proposer   proposer.Proposer
	evidence   *proposer.Evidence // of its single runs
	level      float64            // the mean value of its recent batches
	parts      []*niche           // once evidence has split it

	opened int     // trials in this epoch
	starts []start // to be tried before anything is proposed
	round  *round
	slot   *slot         // that its probes are filling
	mirror *pendingTrial // the second of a pair, not yet opened

	turn     int // the index of the feature to halve by next
	lookedAt int // results, when a split was last looked for
}

// start is a queued configuration, perhaps for one instance.
type start struct {
	params space.Params
	on     *Instance
}

func (n *niche) name() string {
	if n.conditions == nil {
		return "all"
	}
	return strings.Join(n.conditions, ", ")
}

func (n *niche) incumbent() space.Params { return n.proposer.Favourites()[0] }

func (n *niche) split(feature string, threshold float64) []*niche {
	low, high := divide(n.instances, feature, threshold)
	return []*niche{n.part(low, fmt.Sprintf("%s ≤ %g", feature, threshold)), n.part(high, fmt.Sprintf("%s > %g", feature, threshold))}
}

func (n *niche) part(instances []*Instance, condition string) *niche {
	keys := map[string]bool{}
	for _, in := range instances {
		keys[in.Key] = true
	}
	has := func(key string) bool { return keys[key] }
	return &niche{
		conditions: append(slices.Clone(n.conditions), condition),
		instances:  instances,
		proposer:   n.proposer.Fork(has),
		evidence:   n.evidence.Fork(has),
		turn:       n.turn,
	}
}

// tell passes on the result of a single run, to whichever part now has its instance.
func (n *niche) tell(result proposer.Result) {
	n.proposer.Tell(result)
	if result.Instance == "" {
		return
	}
	n.evidence.Add(result)
	for _, part := range n.parts {
		if slices.ContainsFunc(part.instances, func(in *Instance) bool { return in.Key == result.Instance }) {
			part.tell(result)
		}
	}
}
