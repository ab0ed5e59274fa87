package policy

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/solver"
)

// conformanceCase is an input to a policy, and what it must give.
type conformanceCase struct {
	Features features.Features `json:"features"`
	Budget   int               `json:"budget"`
	Class    string            `json:"class"`
	Steps    []conformanceStep `json:"steps"`
	// The first case of each class has a project, which is only there for the priorities and
	// makespans of its steps. The first of those with an elite also checks the pool, with settings of its own.
	Project json.RawMessage `json:"project,omitempty"`
	Pool    *poolCase       `json:"pool,omitempty"`
}

type poolCase struct {
	Elite  solver.Elite       `json:"elite"`
	Budget int                `json:"budget"`
	Rounds []solver.PoolRound `json:"rounds"`
}

type conformanceStep struct {
	Iteration  int                            `json:"iteration"`
	Spent      int                            `json:"spent"`
	Pass       solver.Pass                    `json:"pass"`
	Alpha      solver.Alpha                   `json:"alpha"`
	Priorities map[solver.Direction][]float64 `json:"priorities,omitempty"`
	// Makespan is that of the pass alone on the project, with α = ∞, if that leaves nothing to chance.
	Makespan int `json:"makespan,omitempty"`
}

// cases has one case inside each region, and one on each side of its boundaries.
func (p *Policy) cases() []conformanceCase {
	var cases []conformanceCase
	for _, region := range p.Regions() {
		inside := map[string]float64{"activities": 60, "resources": 4, "nc": 1.8, "rf": 0.5, "rs": 0.3, "os": 0.3, Budget: 1000}
		for name, limit := range region.Limits {
			inside[name] = min(max(inside[name], justAbove(name, limit.Min)), atMost(name, limit.Max))
		}
		cases = append(cases, p.caseAt(inside))
		for _, name := range slices.Sorted(maps.Keys(region.Limits)) {
			if limit := region.Limits[name].Max; !math.IsInf(limit, 1) {
				for _, value := range []float64{atMost(name, limit), justAbove(name, limit)} {
					edge := maps.Clone(inside)
					edge[name] = value
					cases = append(cases, p.caseAt(edge))
				}
			}
		}
	}
	return cases
}

// casesWithProject adds what needs a project to the cases.
func (p *Policy) casesWithProject() ([]conformanceCase, error) {
	in, err := instance.Generate(instance.Spec{Activities: 16, NC: 1.4, RF: 0.75, RS: 0.3, Resources: 3}, 1)
	if err != nil {
		return nil, err
	}
	in, _ = in.WithoutDummies()
	project, errProject := in.Encode(instance.JSON)
	problem, errProblem := solver.Prepare(in)
	if err := errors.Join(errProject, errProblem); err != nil {
		return nil, err
	}
	cases, seen, pooled := p.cases(), map[string]bool{}, false
	for i, c := range cases {
		if seen[c.Class] {
			continue
		}
		plan := p.class(c.Class).Plan
		seen[c.Class], cases[i].Project = true, project
		for s, step := range c.Steps {
			c.Steps[s].Priorities = map[solver.Direction][]float64{}
			for _, direction := range []solver.Direction{solver.Forward, solver.Backward} {
				if c.Steps[s].Priorities[direction], err = problem.Priorities(plan, step.Pass, direction); err != nil {
					return nil, err
				}
			}
			if c.Steps[s].Makespan, err = deterministicMakespan(problem, plan, step.Pass); err != nil {
				return nil, err
			}
		}
		if plan.Elite != nil && !pooled {
			elite := solver.Elite{Passes: plan.Elite.Passes, Alpha: plan.Elite.Alpha, Pool: 5, FinalPool: 2, Growth: 0.4, SameWay: 0.3, Window: 0.4, Focus: 3, Twin: 0.9}
			cases[i].Pool, pooled = &poolCase{elite, 2000, problem.PoolRounds(elite, 2000, 30)}, true
		}
	}
	return cases, nil
}

// deterministicMakespan is 0 for a pass that is random at any α, or that needs a pool.
func deterministicMakespan(problem *solver.Problem, plan solver.Plan, pass solver.Pass) (int, error) {
	if pass.Rule == solver.ELITE || pass.Rule == solver.RND || pass.Weighting == solver.RAS {
		return 0, nil
	}
	alone := solver.Plan{Passes: []solver.Pass{pass}, Alpha: solver.Constant(math.Inf(1)), Learned: plan.Learned}
	result, err := problem.Solve(context.Background(), alone, solver.Options{Budget: 1})
	return result.Makespan, err
}

func isWhole(feature string) bool {
	return feature == Budget || feature == "activities" || feature == "resources"
}

func atMost(feature string, threshold float64) float64 {
	if isWhole(feature) {
		return math.Floor(threshold)
	}
	return threshold
}

func justAbove(feature string, threshold float64) float64 {
	if isWhole(feature) {
		return math.Floor(threshold) + 1
	}
	return math.Nextafter(threshold, math.Inf(1))
}

func (p *Policy) caseAt(v map[string]float64) conformanceCase {
	c := conformanceCase{Budget: max(1, int(v[Budget])), Features: features.Features{
		Activities: int(v["activities"]), Resources: int(v["resources"]), NC: v["nc"], RF: v["rf"], RS: v["rs"], OS: v["os"],
	}}
	match := p.Lookup(c.Features, c.Budget)
	c.Class = match.Class
	points := []int{0, 1, 2, 5, c.Budget / 20, c.Budget / 3, c.Budget - 1}
	slices.Sort(points)
	for _, spent := range slices.Compact(points) {
		if spent < c.Budget {
			iteration := (spent + 1) / 2
			if match.Plan.Passes[0].Justify == 0 {
				iteration = spent
			}
			pass, alpha := match.Plan.Step(iteration, float64(spent)/float64(c.Budget))
			c.Steps = append(c.Steps, conformanceStep{Iteration: iteration, Spent: spent, Pass: pass, Alpha: solver.Alpha(alpha)})
		}
	}
	return c
}
