package search

import (
	"cmp"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// A search in batches runs in epochs. Each halves the niches, up to the limit on classes, and
// takes larger batches: rough comparisons come first, and fine ones when the configurations
// have grown close.
const (
	trialsPerNiche = 200 // in each epoch
	// leastNiche is the fewest instances on which a search does not just fit noise.
	leastNiche = 24
)

// nextNiche returns the niche of the search's next trial.
func (b *budgetSearch) nextNiche() *niche {
	if at := slices.IndexFunc(b.niches, func(n *niche) bool { return n.mirror != nil }); at >= 0 {
		return b.niches[at]
	}
	if b.study.traits.NicheFeatures == nil {
		load := func(n *niche) float64 { return float64(n.opened) / float64(len(n.instances)) }
		return slices.MinFunc(b.niches, func(x, y *niche) int { return cmp.Compare(load(x), load(y)) })
	}
	if b.isEpochOver() {
		b.beginEpoch()
	}
	return slices.MinFunc(b.niches, func(x, y *niche) int { return x.opened - y.opened })
}

func (b *budgetSearch) isEpochOver() bool {
	// Wide studies need longer epochs, or no trial would learn from another.
	const leastGenerations = 4
	quota := max(trialsPerNiche, leastGenerations*b.study.Width/(len(b.niches)*len(b.study.Budgets)))
	hasTrialsLeft := func(n *niche) bool { return n.opened < quota || n.mirror != nil }
	return b.study.traits.NicheFeatures != nil && !slices.ContainsFunc(b.niches, hasTrialsLeft)
}

func (b *budgetSearch) beginEpoch() {
	target := b.study.Target
	b.epoch++
	parents := b.niches
	b.niches = nil
	for i, parent := range parents {
		parts := []*niche{parent}
		if len(b.niches)+len(parents)-i < b.study.MaxClasses {
			parts = parent.halve(b.study.traits.NicheFeatures)
		}
		sibling := parents[(i+b.epoch)%len(parents)]
		for _, part := range parts {
			part.opened = 0
			part.round = nil
			b.challenge(part, append([]space.Params{sibling.incumbent()}, b.borrowed(part)...)...)
			if part != parent {
				b.challenge(part, slices.Concat(target.Starts(part.instances, b.budget)[:1], target.Variations(part.incumbent()))...)
			}
		}
		b.niches = append(b.niches, parts...)
	}
}

// halve splits a niche near the median of a feature. One that is too small or
// too uniform comes back whole.
func (n *niche) halve(features []string) []*niche {
	for turn := n.turn; turn < n.turn+len(features); turn++ {
		feature := features[turn%len(features)]
		smaller := func(threshold float64) int {
			low, high := divide(n.instances, feature, threshold)
			return min(len(low), len(high))
		}
		if cuts := thresholds(n.instances, feature, leastNiche); cuts != nil {
			n.turn = turn + 1
			return n.split(feature, slices.MaxFunc(cuts, func(a, b float64) int { return smaller(a) - smaller(b) }))
		}
	}
	return []*niche{n}
}

// borrowed returns the incumbents for the same instances at the neighbouring budgets, whole and by group.
func (b *budgetSearch) borrowed(n *niche) (list []space.Params) {
	searches := b.study.searches
	at := slices.Index(searches, b)
	isOwn := memberOf(n.instances)
	overlap := func(other *niche) int { return len(filter(other.instances, isOwn)) }
	for _, neighbour := range searches[max(at-1, 0):min(at+2, len(searches))] {
		if neighbour == b {
			continue
		}
		theirs := slices.MaxFunc(neighbour.niches, func(x, y *niche) int { return overlap(x) - overlap(y) }).incumbent()
		grouped := space.Params{}
		for _, d := range neighbour.space.Dimensions {
			if d.Group != "" {
				grouped[d.Name] = theirs[d.Name]
			}
		}
		list = append(list, theirs, grouped)
	}
	return list
}
