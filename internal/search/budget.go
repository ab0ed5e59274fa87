package search

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// budgetSearch is the tuning of one budget. It runs in epochs. Each halves the
// niches, up to the limit on classes, and takes larger samples: rough comparisons
// come first, and fine ones when the configurations have grown close.
type budgetSearch struct {
	budget     int
	dimensions space.Dimensions
	instances  Roles // those that can tell configurations apart; none for testing
	// difficulty is a rough cost of each training instance. Taking it out makes
	// the values of trials on different samples comparable.
	difficulty map[*Instance]float64
	epoch      int
	niches     []*niche
	opened     int // trials
	runs       int // of finished trials
}

const (
	trialsPerNiche = 200 // in each epoch
	firstBatch     = 8
	largestBatch   = 2048
)

// batchSize is the number of runs in a trial of the evolution strategy. It grows
// with the epoch, and shrinks with the cost of a run.
func (s *budgetSearch) batchSize() float64 {
	size := firstBatch * min(max(math.Sqrt(1000/float64(s.budget)), 0.4), 20)
	for range min(s.epoch, 30) {
		size *= 1.45
	}
	return min(size, largestBatch)
}

// sample draws runs for a niche, the more the smaller its instances are.
func (s *budgetSearch) sample(n *niche, batches float64, seed uint64) Sample {
	cheapness := min(max(meanSize(s.instances[Training])/meanSize(n.instances), 0.4), 3)
	return NewSample(n.instances, int(max(batches*cheapness*s.batchSize(), 2)), s.budget, seed)
}

// share is the search's claim on trials: those at large budgets cost more.
func (s *budgetSearch) share() float64 { return min(1, 2400/float64(s.budget)) }

func (t *Search) newSearch(ctx context.Context, budget int) (*budgetSearch, error) {
	s := &budgetSearch{budget: budget, dimensions: t.Target.Dimensions(budget), difficulty: map[*Instance]float64{}}
	for _, role := range []Role{Training, Validation} {
		var err error
		if s.instances[role], err = t.Target.Informative(ctx, t.Instances[role], budget); err != nil {
			return nil, err
		}
	}
	if len(s.instances[Training]) == 0 {
		s.instances[Training] = t.Instances[Training]
	}
	root := &niche{instances: s.instances[Training]}
	starts := t.Target.Starts(root.instances, budget)
	root.strategy = newStrategy(s.dimensions, s.dimensions.Point(starts[0]))
	s.niches = t.byFamily(root)
	for _, n := range s.niches {
		starts = t.Target.Starts(n.instances, budget)
		n.strategy.jump(slices.Clone(n.strategy.average), s.dimensions.Point(starts[0]))
		n.challenge(starts...)
	}

	const roughBudget = 30
	rough := NewSample(root.instances, len(root.instances), min(budget, roughBudget), Derive(t.Seed, "difficulty"))
	costs, err := rough.Means(ctx, t.Target.Configure(starts[0]))
	for i, in := range rough.instances {
		s.difficulty[in] = costs[0][i]
	}
	return s, err
}

// byFamily gives each family a niche from the start, so that a small one is not
// outvoted.
func (t *Search) byFamily(root *niche) []*niche {
	niches := []*niche{root}
	for i := 0; i < len(niches) && len(niches) < t.MaxClasses; {
		if feature, threshold, found := widestGap(niches[i].instances, t.Features); found {
			niches = slices.Replace(niches, i, i+1, niches[i].split(feature, threshold)...)
		} else {
			i++
		}
	}
	return niches
}

// challenge queues settings for races against the niche's incumbent.
func (n *niche) challenge(list ...space.Params) {
	dimensions := n.strategy.dimensions
	queue := append([]space.Params{n.incumbent()}, n.starts...)
	for _, params := range list {
		queue = append(queue, dimensions.Params(dimensions.Point(n.incumbent().With(params))))
	}
	n.starts = Distinct(queue)[1:]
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
	if at := slices.IndexFunc(s.niches, func(n *niche) bool { return n.mirror != nil }); at >= 0 {
		return s.niches[at]
	}
	// Wide studies need longer epochs, or no trial would learn from another.
	quota := max(trialsPerNiche, 4*t.Width/(len(s.niches)*len(t.searches)))
	if n := slices.MinFunc(s.niches, func(a, b *niche) int { return a.opened - b.opened }); n.opened < quota {
		return n
	}
	s.epoch++
	parents := s.niches
	s.niches = nil
	for i, parent := range parents {
		parts := []*niche{parent}
		if len(s.niches)+len(parents)-i < t.MaxClasses {
			parts = parent.halve(t.NicheFeatures)
		}
		for _, part := range parts {
			part.opened, part.round = 0, nil
			part.challenge(t.borrowed(s, part, parents[(i+s.epoch)%len(parents)])...)
			if part != parent {
				part.challenge(slices.Concat(t.Target.Starts(part.instances, s.budget)[:1], t.Target.Variations(part.incumbent()))...)
			}
		}
		s.niches = append(s.niches, parts...)
	}
	return s.niches[0]
}

// borrowed returns what other searches have found: the incumbent of a sibling, and
// those for the same instances at the neighbouring budgets, whole and by group.
func (t *Search) borrowed(s *budgetSearch, n, sibling *niche) []space.Params {
	list, at := []space.Params{sibling.incumbent()}, slices.Index(t.searches, s)
	for _, neighbour := range t.searches[max(at-1, 0):min(at+2, len(t.searches))] {
		if neighbour == s {
			continue
		}
		theirs, grouped := slices.MaxFunc(neighbour.niches, func(a, b *niche) int { return overlap(a, n) - overlap(b, n) }).incumbent(), space.Params{}
		for _, d := range neighbour.dimensions {
			if d.Group != "" {
				grouped[d.Name] = theirs[d.Name]
			}
		}
		list = append(list, theirs, grouped)
	}
	return list
}
