package search

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// budgetSearch is the tuning of one budget. It runs in epochs. Each halves the niches,
// up to the limit on classes, and takes fresh seeds and larger samples: rough
// comparisons come first, and fine ones when the configurations have grown close.
type budgetSearch struct {
	budget    int
	instances [roleCount][]*Instance // those that can tell configurations apart; none for testing
	epoch     int
	niches    []*niche
	opened    int       // trials
	runs      int       // of finished trials
	single    *finalist // the best one configuration for all, once chosen
}

const (
	trialsPerNiche = 32
	firstSample    = 64
	largestSample  = 4096
)

// sampleSize grows with the epoch, and shrinks with the cost of a run.
func (s *budgetSearch) sampleSize() int {
	factor := min(max(math.Sqrt(1000/float64(s.budget)), 0.3), 6)
	return int(min(firstSample*factor*math.Pow(1.6, float64(s.epoch)), largestSample))
}

// share is the search's claim on trials: those at large budgets cost more.
func (s *budgetSearch) share() float64 { return min(1, 2400/float64(s.budget)) }

func (t *Search) newSearch(ctx context.Context, budget int) (*budgetSearch, error) {
	s := &budgetSearch{budget: budget}
	for _, r := range []Role{Training, Validation} {
		var err error
		if s.instances[r], err = t.Target.Informative(ctx, t.Instances[r], budget); err != nil {
			return nil, err
		}
	}
	if len(s.instances[Training]) == 0 {
		s.instances[Training] = t.Instances[Training]
	}
	root := &niche{instances: s.instances[Training], starts: t.Target.Starts(budget)}
	root.starts = Distinct(append(t.Target.Earlier(root.instances, budget), root.starts...))
	root.incumbent = &incumbent{params: root.starts[0]}
	root.history = root.history.Add(space.Observation{Point: t.Dimensions.Point(root.starts[0])})
	root.starts = root.starts[1:]
	root.sample = NewSample(root.instances, s.sampleSize(), budget, Derive(t.Seed, "search", budget, 0))
	s.niches = []*niche{root}
	return s, nil
}

// Distinct drops repeated settings.
func Distinct(list []space.Params) []space.Params {
	var kept []space.Params
	for _, params := range list {
		if !slices.ContainsFunc(kept, func(other space.Params) bool { return reflect.DeepEqual(params, other) }) {
			kept = append(kept, params)
		}
	}
	return kept
}

// nextNiche returns the niche of the search's next trial.
func (t *Search) nextNiche(s *budgetSearch) *niche {
	// Wide studies need longer epochs, or no trial would learn from another.
	quota := max(trialsPerNiche, 4*t.Width/(len(s.niches)*len(t.searches)))
	n := slices.MinFunc(s.niches, func(a, b *niche) int { return a.opened - b.opened })
	if n.opened < quota {
		return n
	}
	s.epoch++
	parents := s.niches
	s.niches = nil
	for i, parent := range parents {
		children := parent.whole()
		if len(s.niches)+len(parents)-i < t.MaxClasses {
			children = parent.halve(t.NicheFeatures)
		}
		for _, child := range children {
			t.inherit(s, child, parent)
		}
		s.niches = append(s.niches, children...)
	}
	return s.niches[0]
}

// inherit starts a niche from its parent's best configurations, and from those that the
// searches of the neighbouring budgets have found for the same instances.
func (t *Search) inherit(s *budgetSearch, child, parent *niche) {
	cheapness := min(max(meanSize(s.instances[Training])/meanSize(child.instances), 0.4), 3)
	child.sample = NewSample(child.instances, int(cheapness*float64(s.sampleSize())), s.budget, Derive(t.Seed, "search", s.budget, s.epoch))
	child.incumbent = &incumbent{params: parent.incumbent.params}
	for _, observation := range parent.history {
		observation.Value -= parent.incumbent.level
		child.history = append(child.history, observation)
	}
	starts := []space.Params{parent.incumbent.params, t.Dimensions.Params(t.Dimensions.Centre(parent.history))}
	at := slices.Index(t.searches, s)
	for _, neighbour := range t.searches[max(at-1, 0):min(at+2, len(t.searches))] {
		if neighbour != s {
			closest := slices.MaxFunc(neighbour.niches, func(a, b *niche) int { return overlap(a, child) - overlap(b, child) })
			starts = append(starts, closest.incumbent.params)
		}
	}
	if len(child.conditions) > len(parent.conditions) {
		starts = slices.Concat(starts, t.Target.Earlier(child.instances, s.budget), t.Target.Variations(parent.incumbent.params))
	}
	child.starts = Distinct(starts)[1:]
}

func overlap(a, b *niche) (shared int) {
	inA := map[*Instance]bool{}
	for _, p := range a.instances {
		inA[p] = true
	}
	for _, p := range b.instances {
		if inA[p] {
			shared++
		}
	}
	return shared
}

// propose returns the parameters of a niche's trial at the given position.
func (t *Search) propose(n *niche, position, number int) (space.Params, error) {
	const centreEvery = 6
	switch {
	case position < len(n.starts):
		return n.starts[position], nil
	case position%centreEvery == centreEvery-1 && len(n.history) > 1:
		return t.Dimensions.Params(t.Dimensions.Centre(n.history)), nil
	}
	point, err := t.Dimensions.Propose(n.history, Derive(t.Seed, "trial", number))
	if err != nil {
		return nil, err
	}
	return t.Dimensions.Params(point), nil
}
