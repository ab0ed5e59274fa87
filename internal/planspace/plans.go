// Package planspace defines the spaces of plans that rcptune searches for its own
// sampler: their parameters, and the plan that each setting stands for.
package planspace

import (
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/solver"
)

// Space is a family of plans.
type Space struct {
	Name string
	space.Dimensions
}

// The names of the spaces, each of which contains the one before.
const (
	Paper     = "paper"
	Justified = "justified"
	Full      = "full"
)

var (
	paperDimensions = space.Dimensions{
		{Name: "alpha", Low: 0.3, High: 60, Log: true},
		{Name: "alpha_trend", Low: 0.125, High: 8, Log: true},    // last α / first α
		{Name: "parallel_alpha", Low: 0.125, High: 4, Log: true}, // a factor on α
		{Name: "weighting", Choices: []string{"rbrs", "mrbrs"}},
		{Name: "offset", Low: 0.1, High: 20, Log: true}, // ε, or 1/δ
		{Name: "greedy", Low: 0, High: 4, Integer: true},
		{Name: "parallel_share", Low: 0, High: 1},
		{Name: "backward_share", Low: 0, High: 1},
		{Name: "bidirectional_share", Low: 0, High: 0.5},
		{Name: "serial_rule", Choices: []string{"LST", "LFT", "MTS"}},
		{Name: "parallel_rule", Choices: []string{"WCS", "LFT", "LST", "MTS"}},
		{Name: "second_rule", Choices: []string{"LFT", "LST", "MTS", "GRPW", "RED", "EST", "RND"}},
		{Name: "second_share", Low: 0, High: 0.6},
	}
	justifiedDimensions = space.Dimensions{
		{Name: "justify", Low: 0, High: 3, Integer: true},
		{Name: "rejustify", Low: 0, High: 5, Integer: true},
		{Name: "tolerance", Low: 0.01, High: 0.5, Log: true},
	}
	eliteDimensions = space.Dimensions{
		{Name: "warm_up", Low: 0.02, High: 1, Log: true},
		{Name: "elite_alpha", Low: 1.5, High: 200, Log: true},
		{Name: "elite_alpha_trend", Low: 0.25, High: 16, Log: true},
		{Name: "elite_parallel_share", Low: 0, High: 0.8},
		{Name: "elite_justify", Low: 1, High: 2, Integer: true},
		{Name: "pool", Low: 4, High: 100, Log: true},
		{Name: "final_pool_share", Low: 0.08, High: 1, Log: true},
		{Name: "same_way", Low: 0, High: 0.7},
		{Name: "window", Low: 0.08, High: 0.8, Log: true},
		{Name: "focus", Low: 1, High: 8, Integer: true},
		{Name: "shake", Low: 0.03, High: 3, Log: true},
		{Name: "twin", Low: 0.08, High: 2.5, Log: true},
		{Name: "elite_tolerance", Low: 0.005, High: 0.3, Log: true},
	}
)

// Named returns a space.
func Named(name string) (Space, error) {
	switch name {
	case Paper:
		return Space{name, paperDimensions}, nil
	case Justified:
		return Space{name, slices.Concat(paperDimensions, justifiedDimensions)}, nil
	case Full:
		return Space{name, slices.Concat(paperDimensions, justifiedDimensions, eliteDimensions)}, nil
	}
	return Space{}, fmt.Errorf("unknown space %q: choose paper, justified or full", name)
}

// literature is RBRS as published: α = ε = 1, forward, serial LFT.
var literature = space.Params{
	"alpha": 1.0, "alpha_trend": 1.0, "parallel_alpha": 1.0, "weighting": "rbrs", "offset": 1.0, "greedy": 0.0,
	"parallel_share": 0.0, "backward_share": 0.0, "bidirectional_share": 0.0,
	"serial_rule": "LFT", "parallel_rule": "WCS", "second_rule": "MTS", "second_share": 0.0,
	"justify": 2.0, "rejustify": 0.0, "tolerance": 0.5,
	"warm_up": 0.1, "elite_alpha": 30.0, "elite_alpha_trend": 3.0, "elite_parallel_share": 0.3, "elite_justify": 1.0,
	"pool": 20.0, "final_pool_share": 0.35, "same_way": 0.25, "window": 0.3, "focus": 4.0, "shake": 0.2, "twin": 0.6, "elite_tolerance": 0.04,
}

// Starts returns the points that a search begins with: a mix of both schemes
// and directions at three levels of α, then the likenesses of Compound and of
// ASP's two branches.
func (s Space) Starts() []space.Params {
	mixed := literature.With(space.Params{
		"parallel_share": 0.7, "backward_share": 0.5, "serial_rule": "LST", "parallel_rule": "LFT", "greedy": 2.0,
		"rejustify": 2.0, "tolerance": 0.08,
	})
	starts := []space.Params{
		mixed.With(space.Params{"alpha": 3.0}),
		mixed.With(space.Params{"alpha": 1.0, "elite_alpha": 8.0, "shake": 0.6, "parallel_rule": "WCS"}),
		mixed.With(space.Params{"alpha": 8.0, "elite_alpha": 100.0, "elite_alpha_trend": 1.0, "elite_justify": 2.0}),
		literature.With(space.Params{"parallel_share": 0.8, "backward_share": 0.2, "parallel_rule": "LST", "second_share": 0.2}),
		literature.With(space.Params{"parallel_share": 1.0}),
		literature,
	}
	for i, params := range starts {
		starts[i] = s.Adopt(params)
	}
	return starts
}

// shortBudget is about where a pool begins to pay for the passes that fill it.
const shortBudget = 50

// StartsAt adds to Starts, for a short budget, plans that keep no pool and justify
// little. A search would have to make both changes at once, and seldom does.
func (s Space) StartsAt(budget int) []space.Params {
	starts := s.Starts()
	if s.Name == Full && budget <= shortBudget {
		thrifty := starts[0].With(space.Params{"warm_up": 1.0, "justify": 0.0, "rejustify": 1.0, "tolerance": 0.05, "parallel_share": 0.9})
		starts = append(starts, thrifty, thrifty.With(space.Params{"alpha": 8.0}))
	}
	return starts
}

// Adopt brings params from any space into this one. What a smaller space lacks
// stays switched off, so that the plan is the same.
func (s Space) Adopt(params space.Params) space.Params {
	return s.Params(s.Point(literature.With(space.Params{"justify": 0.0, "warm_up": 1.0}).With(params)))
}

// Extend is Adopt, except that it switches on what a smaller space lacks.
func (s Space) Extend(params space.Params) space.Params { return s.Adopt(literature.With(params)) }

// cycleLength is the resolution at which shares become passes.
const cycleLength = 20

// spread tells whether the i-th of a sequence belongs to a share. Every prefix
// has about that share, so that short runs get the intended mix too.
func spread(i int, share float64) bool {
	return math.Round(float64(i+1)*share) > math.Round(float64(i)*share)
}

// Plan returns the plan that params stand for.
func (s Space) Plan(p space.Params) solver.Plan {
	plan := solver.Plan{Alpha: trend(p.Number("alpha"), p.Number("alpha_trend")), Greedy: int(p.Number("greedy"))}
	base := solver.Pass{Weighting: solver.Weighting(p.Text("weighting")), Justify: int(p.Number("justify")), Rejustify: int(p.Number("rejustify"))}
	if base.Justify+base.Rejustify > 0 {
		base.Tolerance = p.Number("tolerance")
	}
	if base.Weighting == solver.MRBRS {
		base.Delta = space.Round(1 / p.Number("offset"))
	} else {
		base.Epsilon = p.Number("offset")
	}
	// Each share is spread within the groups that the earlier ones form, or
	// equal shares would always fall on the same passes.
	seen := map[string]int{}
	takes := func(group, share string) bool {
		seen[group+share]++
		return spread(seen[group+share]-1, p.Number(share))
	}
	for range cycleLength {
		pass := base
		pass.Scheme, pass.Direction, pass.Rule = solver.Serial, solver.Forward, solver.Rule(p.Text("serial_rule"))
		if takes("", "parallel_share") {
			pass.Scheme, pass.Rule = solver.Parallel, solver.Rule(p.Text("parallel_rule"))
			if factor := p.Number("parallel_alpha"); factor != 1 {
				pass.AlphaFactor = factor
			}
		}
		if takes(string(pass.Scheme), "bidirectional_share") {
			pass.Direction = solver.Bidirectional
		} else if takes(string(pass.Scheme), "backward_share") {
			pass.Direction = solver.Backward
		}
		if takes(string(pass.Scheme)+string(pass.Direction), "second_share") {
			pass.Rule = solver.Rule(p.Text("second_rule"))
		}
		plan.Passes = append(plan.Passes, pass)
	}
	plan.Passes = shortestCycle(plan.Passes)
	if s.Name == Full && p.Number("warm_up") < 1 {
		plan.Elite = eliteOf(p)
	}
	return plan
}

func eliteOf(p space.Params) *solver.Elite {
	e := &solver.Elite{
		WarmUp: p.Number("warm_up"), Alpha: trend(p.Number("elite_alpha"), p.Number("elite_alpha_trend")),
		Pool: p.Number("pool"), FinalPool: max(1, space.Round(p.Number("pool")*p.Number("final_pool_share"))),
		SameWay: p.Number("same_way"), Window: p.Number("window"), Focus: int(p.Number("focus")),
		Shake: p.Number("shake"), Twin: p.Number("twin"),
	}
	for i := range cycleLength / 2 {
		pass := solver.Pass{Scheme: solver.Serial, Rule: solver.ELITE, Weighting: solver.RBRS, Epsilon: 1, Justify: int(p.Number("elite_justify")), Tolerance: p.Number("elite_tolerance")}
		if spread(i, p.Number("elite_parallel_share")) {
			pass.Scheme = solver.Parallel
		}
		e.Passes = append(e.Passes, pass)
	}
	e.Passes = shortestCycle(e.Passes)
	return e
}

// trend is the geometric course through middle whose end is ratio times its start.
func trend(middle, ratio float64) solver.Course {
	if ratio == 1 {
		return solver.Constant(middle)
	}
	factor := math.Sqrt(ratio)
	return solver.Course{Shape: solver.Geometric, Knots: []solver.Alpha{solver.Alpha(space.Round(middle / factor)), solver.Alpha(space.Round(middle * factor))}}
}

func shortestCycle(passes []solver.Pass) []solver.Pass {
	for period := 1; ; period++ {
		if len(passes)%period == 0 && slices.Equal(passes[period:], passes[:len(passes)-period]) {
			return passes[:period]
		}
	}
}

// Step is a stage on the way from the literature's sampler to a tuned plan.
type Step struct {
	Name string
	Plan solver.Plan
}

// Ablation switches on the groups of tuned parameters one after another. The
// last step is the plan of params itself.
func (s Space) Ablation(params space.Params) []Step {
	pick := func(from space.Params, names ...string) space.Params {
		picked := space.Params{}
		for _, name := range names {
			picked[name] = from[name]
		}
		return picked
	}
	memoryless := params.With(space.Params{"warm_up": 1.0})
	plain := memoryless.With(space.Params{"justify": 0.0, "rejustify": 0.0})
	constant := plain.With(pick(literature, "alpha_trend", "greedy"))
	steps := []Step{
		{"+ schemes, directions and rules", s.Plan(constant.With(pick(literature, "alpha", "parallel_alpha", "weighting", "offset")))},
		{"+ α and ε or δ", s.Plan(constant)},
		{"+ α's course and greedy start", s.Plan(plain)},
	}
	if s.Name != Paper {
		steps = append(steps, Step{"+ justification", s.Plan(memoryless)})
	}
	if s.Name == Full {
		steps = append(steps, Step{"+ elite guidance", s.Plan(params)})
	}
	return steps
}

// Variations probe the parameters that differ most between kinds of project.
func (s Space) Variations(params space.Params) []space.Params {
	var list []space.Params
	for _, factor := range []float64{2.5, 0.4} {
		list = append(list,
			s.Adopt(params.With(space.Params{"alpha": params.Number("alpha") * factor, "elite_alpha": params.Number("elite_alpha") * factor})),
			s.Adopt(params.With(space.Params{"parallel_share": params.Number("parallel_share") + 0.3*math.Log2(factor)})))
	}
	return list
}
