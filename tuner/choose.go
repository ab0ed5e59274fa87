package tuner

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/solver"
)

// finalist is a plan in the closing race.
type finalist struct {
	params space.Params
	plan   solver.Plan
}

const (
	// runnersUp is how many plans are taken from the top of a ranking.
	runnersUp        = 4
	leastClosingRuns = 16      // for each plan and stage
	mostClosingRuns  = 150_000 // of the search that count; an interruption loses the closing race
)

// finalists are the best few of each niche, and the winners at the budget below.
// The lowest noisy trial is usually just lucky, so none wins on its record.
func (t *tuning) finalists(s *search, below *branch) []finalist {
	var list []space.Params
	for _, n := range s.niches {
		// Near-copies would only dilute the race, so many niches send one plan each.
		if list = append(list, n.incumbent.params); len(s.niches) < runnersUp {
			list = append(list, t.space.Params(t.space.Centre(n.history)))
			for _, observation := range n.history.Best(runnersUp / len(s.niches)) {
				list = append(list, t.space.Params(observation.Point))
			}
		}
	}
	if t.MaxClasses > 1 {
		// These can reveal classes along features that no niche was cut by.
		list = append(list, t.variations(s.niches[0].incumbent.params)...)
	}
	for _, leaf := range below.leaves() {
		list = append(list, leaf.finalist.params)
	}
	var finalists []finalist
	for _, params := range distinct(list) {
		finalists = append(finalists, finalist{params, t.space.Plan(params)})
	}
	return finalists
}

// closingRace chooses the classes and plans of one budget. Each stage has fresh
// seeds, and a size in proportion to the search's.
type closingRace struct {
	*search
	measurer
	seed      uint64
	finalists []finalist
}

// stage measures planners on projects, with the search's runs divided by part for each.
func (c closingRace) stage(ctx context.Context, name string, projects []*project, part int, planners ...planner) ([]row, error) {
	drawn := newThriftySample(projects, max(min(c.runs, mostClosingRuns)/part, leastClosingRuns), c.budget, derive(c.seed, name, c.budget))
	columns, err := c.columns(ctx, drawn, lowerBound, planners...)
	rows := make([]row, len(drawn.projects))
	for i, p := range drawn.projects {
		rows[i].project = p
		for _, values := range columns {
			rows[i].values = append(rows[i].values, values[i])
		}
	}
	return rows, err
}

// only returns a planner for each finalist, which runs it where it is wanted.
func (c closingRace) only(wanted func(p *project, finalist int) bool) (planners []planner) {
	for i := range c.finalists {
		planners = append(planners, func(p *project) *solver.Plan {
			if wanted(p, i) {
				return &c.finalists[i].plan
			}
			return nil
		})
	}
	return planners
}

// learn grows a tree on the training instances, cuts it back on the validation
// ones, and lets the best few plans of each class race once more.
func (c closingRace) learn(ctx context.Context, maxClasses int) (*branch, error) {
	// A tree ranks the finalists within each class, which takes more runs than one ranking.
	part := len(c.finalists)
	if maxClasses == 1 {
		part *= 3
	}
	rows, err := c.stage(ctx, "grow", c.projects[training], part, c.only(func(*project, int) bool { return true })...)
	if err != nil {
		return nil, err
	}
	tree := grow(rows, maxClasses)
	if tree.low != nil {
		if rows, err = c.stage(ctx, "prune", c.projects[validation], 12, c.only(tree.usesOnPath)...); err != nil {
			return nil, err
		}
		tree.prune(rows)
	}
	leading := func(p *project, finalist int) bool { return slices.Contains(tree.leaf(p).leaders, finalist) }
	if rows, err = c.stage(ctx, "settle", c.projects[training], 4*runnersUp, c.only(leading)...); err != nil {
		return nil, err
	}
	tree.settle(rows, c.finalists)
	return tree, nil
}

// confirm goes from the tree of the budget below, to a single plan, to the new
// tree, and takes each step only if it gains on the validation instances.
// Pruning tests many splits, so now and then a useless one survives it.
func (c closingRace) confirm(ctx context.Context, tree, below *branch, level float64) (*branch, error) {
	var choices []*branch
	if below != nil {
		choices = append(choices, below)
	}
	if tree.low != nil {
		choices = append(choices, &branch{finalist: tree.finalist})
	}
	if choices == nil {
		return tree, nil
	}
	choices = append(choices, tree)
	var planners []planner
	for _, choice := range choices {
		planners = append(planners, choice.plan)
	}
	rows, err := c.stage(ctx, "confirm", c.projects[validation], 16, planners...)
	if err != nil || len(rows) < 2 {
		return tree, err
	}
	kept := 0
	for i := range choices {
		if stats.Paired(column(rows, i), column(rows, kept)).Negative(level) {
			kept = i
		}
	}
	return choices[kept], nil
}

// choose returns a tree of classes for each budget.
func (t *tuning) choose(ctx context.Context) (trees []*branch, _ error) {
	var below *branch
	level := strict
	for _, s := range t.searches {
		race := closingRace{s, t.closing("choosing"), t.Seed, t.finalists(s, below)}
		tree, err := race.learn(ctx, t.MaxClasses)
		if err != nil {
			return nil, err
		}
		s.single = tree.finalist
		if below, err = race.confirm(ctx, tree, below, level); err != nil {
			return nil, err
		}
		if trees = append(trees, below); below.low != nil || below != trees[0] {
			level = lenient
		}
	}
	return trees, nil
}
