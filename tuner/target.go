package tuner

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// target offers the sampler, within one space of plans, to the search.
type target struct {
	sampler
	space planspace.Space
	start *policy.Policy // may be nil
	seed  uint64
}

// nicheFeatures has size twice, since the best α depends on it most.
var nicheFeatures = []string{"activities", "rf", "activities", "rs"}

func (t target) Configure(params space.Params) search.Algorithm {
	return t.withPlan(t.space.Plan(params))
}

func (t target) Starts(budget int) []space.Params { return t.space.StartsAt(budget) }

func (t target) Variations(params space.Params) []space.Params { return t.space.Variations(params) }

func (t target) Earlier(instances []*search.Instance, budget int) []space.Params {
	if t.start == nil {
		return nil
	}
	uses := map[string]int{}
	for _, in := range instances {
		uses[t.start.Lookup(t.byHash[in.Key].features, budget).Class]++
	}
	classes := slices.SortedStableFunc(slices.Values(t.start.Classes), func(a, b policy.Class) int { return uses[b.Name] - uses[a.Name] })
	var found []space.Params
	for _, class := range classes {
		if uses[class.Name] > 0 && class.Params != nil && len(found) < 3 {
			found = search.Distinct(append(found, t.space.Adopt(class.Params), t.space.Extend(class.Params)))
		}
	}
	return found
}

// Informative drops the projects on which blind sampling always reaches the
// lower bound with a fraction of the budget. Every plan will, too.
func (t target) Informative(ctx context.Context, instances []*search.Instance, budget int) ([]*search.Instance, error) {
	blind := solver.Plan{Alpha: solver.Constant(0), Passes: []solver.Pass{
		{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.RND, Weighting: solver.RAS},
		{Scheme: solver.Parallel, Direction: solver.Backward, Rule: solver.RND, Weighting: solver.RAS},
	}}
	s := search.NewSample(instances, 2*len(instances), min(max(budget/10, 1), 200), search.Derive(t.seed, "screen"))
	columns, err := s.Means(ctx, t.withPlan(blind))
	if err != nil {
		return nil, err
	}
	return s.Where(columns[0], func(cost float64) bool { return cost > 0 }), nil
}
