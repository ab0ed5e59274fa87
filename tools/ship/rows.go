package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/sampler"
	"github.com/rcptune/rcptune/internal/search/selector"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

const seed = 1

// rowMaker follows one recipe.
type rowMaker struct {
	recipe
	runner studies.Runner
	plans  planspace.Space

	rows      []row
	seen      []*instance.Instance
	trialsRun int
}

type row struct {
	conditions selector.Conditions
	params     space.Params
}

// makeRows also tries the plans of the next smaller budget.
func (m *rowMaker) makeRows(ctx context.Context, smaller []row) ([]row, error) {
	whole, err := planspace.Named(m.space)
	if err != nil {
		return nil, err
	}
	m.plans = whole.At(m.budget)
	first, err := sample(m.instances, seed)
	if err != nil {
		return nil, err
	}
	columns, err := m.firstColumns(ctx, first)
	if err != nil {
		return nil, err
	}
	for _, r := range smaller {
		columns = append(columns, m.plans.Adopt(r.params))
	}
	rows, err := m.choose(ctx, first, space.Distinct(columns))
	if err != nil || m.trials == 0 {
		return rows, err
	}
	for _, r := range rows {
		own := slices.DeleteFunc(slices.Clone(first), func(p project) bool { return !r.conditions.Hold(p.features) })
		tuned, err := m.tune(ctx, own, r.params)
		if err != nil {
			return nil, err
		}
		// Among so many studies, one finds a gain in a changing α by chance.
		columns = append(columns, m.plans.WithConstantAlpha(tuned))
	}
	second, err := sample(m.instances, seed+1)
	if err != nil {
		return nil, err
	}
	return m.choose(ctx, second, space.Distinct(columns))
}

// firstColumns are the stored starts, or else the variations of what a study finds from nothing.
func (m *rowMaker) firstColumns(ctx context.Context, projects []project) ([]space.Params, error) {
	if starts, err := m.starts(m.plans); starts != nil || err != nil {
		return starts, err
	}
	found, err := m.tune(ctx, projects, nil)
	return m.plans.Variations(found), err
}

// choose runs each column on each project, and selects the rows.
func (m *rowMaker) choose(ctx context.Context, projects []project, columns []space.Params) (rows []row, _ error) {
	// A row must serve this part of the projects.
	const leastPart = 30
	var plans []solver.Plan
	for _, params := range columns {
		plans = append(plans, m.plans.Plan(params))
	}
	measured := make([]selector.Instance, len(projects))
	err := work.For(ctx, len(projects), runtime.GOMAXPROCS(0), func(ctx context.Context, i int) (err error) {
		measured[i].Features = projects[i].features
		measured[i].Costs, err = m.costs(ctx, projects[i].Instance, plans)
		return err
	})
	if err != nil {
		return nil, err
	}
	m.seen = append(m.seen, instancesOf(projects)...)
	limits := selector.Selector{Features: policy.FeatureNames(), Steps: sampler.Steps, MostRows: m.mostRows, LeastInstances: len(projects) / leastPart}
	chosen, _ := limits.Select(measured)
	for _, r := range chosen {
		fmt.Fprintf(os.Stderr, "%s %s at %d: column %d of %d for %v\n", time.Now().Format(time.TimeOnly), m.space, m.budget, r.Column+1, len(columns), r.Conditions)
		rows = append(rows, row{r.Conditions, columns[r.Column]})
	}
	return rows, nil
}

func (m *rowMaker) costs(ctx context.Context, in *instance.Instance, plans []solver.Plan) (costs []float64, _ error) {
	problem, err := solver.Prepare(in)
	if err != nil {
		return nil, err
	}
	for _, plan := range plans {
		result, err := problem.Solve(ctx, plan, solver.Options{Budget: m.budget, Seed: seed})
		if err != nil {
			return nil, err
		}
		costs = append(costs, stats.Percent(result.Makespan, problem.LowerBound())+m.priceOf(plan, len(in.Activities)))
	}
	return costs, nil
}

// priceOf, in points, lets the faster of two equal plans win. A parallel pass takes up to twice the time
// of a serial one, which counts more on a larger project. A measured time would differ from run to run.
func (m *rowMaker) priceOf(plan solver.Plan, activities int) float64 {
	const large = 120
	return m.price * parallelShare(plan) * float64(min(activities, large)) / large
}

// parallelShare is that of a plan's iterations.
func parallelShare(plan solver.Plan) float64 {
	shareOf := func(passes []solver.Pass) float64 {
		serial := slices.DeleteFunc(slices.Clone(passes), func(pass solver.Pass) bool { return pass.Scheme == solver.Parallel })
		return 1 - float64(len(serial))/float64(len(passes))
	}
	if e := plan.Elite; e != nil {
		return e.WarmUp*shareOf(plan.Passes) + (1-e.WarmUp)*shareOf(e.Passes)
	}
	return shareOf(plan.Passes)
}
