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
	// origins are the policies whose plans are tried first. Incumbents are those
	// that compete as they are; the first stays wherever nothing proves better.
	origins, incumbents []*policy.Policy
	seed                uint64
}

// projectFeatures are policy.FeatureNames. The gaps are wider than those between
// the levels of PSPLIB and of RanGen's sets, but part PSPLIB's sizes.
var projectFeatures = []search.Feature{
	{Name: "activities", Ratio: true, Gap: 1.8, Margin: 1.2},
	{Name: "rs", Gap: 0.4, Margin: 0.06},
	{Name: "rf", Gap: 0.35, Margin: 0.06},
	{Name: "nc", Ratio: true, Gap: 1.8, Margin: 1.15},
	{Name: "os", Gap: 0.3, Margin: 0.05},
	{Name: "resources", Ratio: true, Gap: 2.1, Margin: 1.2},
}

// nicheFeatures has size twice, since the best α depends on it most.
var nicheFeatures = []string{"activities", "rf", "activities", "rs"}

func (t target) Configure(params space.Params) search.Algorithm {
	return t.withPlan(t.space.Plan(params))
}

func (t target) Dimensions(budget int) space.Dimensions { return t.space.At(budget).Dimensions }

func (t target) Adopt(params space.Params) space.Params { return t.space.Adopt(params) }

func (t target) Variations(params space.Params) []space.Params { return t.space.Variations(params) }

func (t target) Incumbents(budget int) (algorithms []search.Algorithm) {
	for _, p := range t.incumbents {
		algorithms = append(algorithms, t.withPolicy(p, budget))
	}
	return algorithms
}

// Starts returns what each origin does on the instances, commonest first, and then
// the space's own starting points. After a tuned plan only the best of those has a chance.
func (t target) Starts(instances []*search.Instance, budget int) (starts []space.Params) {
	at := t.space.At(budget)
	for _, origin := range t.origins {
		classes := t.commonest(origin, instances, budget)
		for _, class := range classes[:min(len(classes), 3)] {
			if class.Params != nil {
				starts = append(starts, at.Adopt(class.Params), at.Extend(class.Params))
			}
		}
	}
	own := t.space.Starts(budget)
	if starts != nil {
		own = own[:1]
	}
	return search.Distinct(append(starts, own...))
}

// commonest returns the classes that a policy gives some instances, the most used first.
func (s sampler) commonest(p *policy.Policy, instances []*search.Instance, budget int) []policy.Class {
	uses := map[string]int{}
	for _, in := range instances {
		uses[p.Lookup(s.byHash[in.Key].features, budget).Class]++
	}
	classes := slices.SortedStableFunc(slices.Values(p.Classes), func(a, b policy.Class) int { return uses[b.Name] - uses[a.Name] })
	return classes[:len(uses)]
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
