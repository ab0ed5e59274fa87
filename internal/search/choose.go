package search

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

// finalist is a configuration in the closing race.
type finalist struct {
	params    space.Params
	algorithm Algorithm
}

const (
	// runnersUp is how many configurations are taken from the top of a ranking.
	runnersUp        = 4
	leastClosingRuns = 16      // for each configuration and stage
	mostClosingRuns  = 150_000 // of the search that count; an interruption loses the closing race
)

// finalists are the best few of each niche, and the winners at the budget below.
// The lowest noisy trial is usually just lucky, so none wins on its record.
func (t *Search) finalists(s *budgetSearch, below *Tree) []finalist {
	var list []space.Params
	for _, n := range s.niches {
		// Near-copies would only dilute the race, so many niches send one configuration each.
		if list = append(list, n.incumbent.params); len(s.niches) < runnersUp {
			list = append(list, t.Dimensions.Params(t.Dimensions.Centre(n.history)))
			for _, observation := range n.history.Best(runnersUp / len(s.niches)) {
				list = append(list, t.Dimensions.Params(observation.Point))
			}
		}
	}
	if t.MaxClasses > 1 {
		// These can reveal classes along features that no niche was cut by.
		list = append(list, t.Target.Variations(s.niches[0].incumbent.params)...)
	}
	for _, leaf := range below.leaves() {
		list = append(list, leaf.finalist.params)
	}
	var finalists []finalist
	for _, params := range Distinct(list) {
		finalists = append(finalists, finalist{params, t.Target.Configure(params)})
	}
	return finalists
}

// closingRace chooses the classes and configurations of one budget. Each stage has fresh
// seeds, and a size in proportion to the search's.
type closingRace struct {
	*budgetSearch
	tuning    *Search
	seed      uint64
	finalists []finalist
}

// stage measures algorithms on instances, with the search's runs divided by part for each.
func (c closingRace) stage(ctx context.Context, name string, instances []*Instance, part int, algorithms ...Algorithm) ([]row, error) {
	drawn := newSizedSample(instances, max(min(c.runs, mostClosingRuns)/part, leastClosingRuns), c.budget, Derive(c.seed, name, c.budget))
	columns, err := drawn.Means(ctx, c.tuning.Metered("choosing", algorithms...)...)
	rows := make([]row, len(drawn.instances))
	for i, p := range drawn.instances {
		rows[i].Instance = p
		for _, values := range columns {
			rows[i].values = append(rows[i].values, values[i])
		}
	}
	return rows, err
}

// only returns an algorithm for each finalist, which runs it where it is wanted.
func (c closingRace) only(wanted func(p *Instance, finalist int) bool) (algorithms []Algorithm) {
	for i := range c.finalists {
		algorithms = append(algorithms, Lookup(func(p *Instance) Algorithm {
			if wanted(p, i) {
				return c.finalists[i].algorithm
			}
			return nil
		}))
	}
	return algorithms
}

// learn grows a tree on the training instances, cuts it back on the validation
// ones, and lets the best few configurations of each class race once more.
func (c closingRace) learn(ctx context.Context, maxClasses int) (*Tree, error) {
	// A tree ranks the finalists within each class, which takes more runs than one ranking.
	part := len(c.finalists)
	if maxClasses == 1 {
		part *= 3
	}
	rows, err := c.stage(ctx, "grow", c.instances[Training], part, c.only(func(*Instance, int) bool { return true })...)
	if err != nil {
		return nil, err
	}
	tree := grow(rows, c.tuning.Features, maxClasses)
	if tree.Low != nil {
		if rows, err = c.stage(ctx, "prune", c.instances[Validation], 12, c.only(tree.usesOnPath)...); err != nil {
			return nil, err
		}
		tree.prune(rows)
	}
	leading := func(p *Instance, finalist int) bool { return slices.Contains(tree.leaf(p).leaders, finalist) }
	if rows, err = c.stage(ctx, "settle", c.instances[Training], 4*runnersUp, c.only(leading)...); err != nil {
		return nil, err
	}
	tree.settle(rows, c.finalists)
	return tree, nil
}

// confirm goes from the tree of the budget below, to a single plan, to the new
// tree, and takes each step only if it gains on the validation instances.
// Pruning tests many splits, so now and then a useless one survives it.
func (c closingRace) confirm(ctx context.Context, tree, below *Tree, level float64) (*Tree, error) {
	var choices []*Tree
	if below != nil {
		choices = append(choices, below)
	}
	if tree.Low != nil {
		choices = append(choices, &Tree{finalist: tree.finalist})
	}
	if choices == nil {
		return tree, nil
	}
	choices = append(choices, tree)
	var algorithms []Algorithm
	for _, choice := range choices {
		algorithms = append(algorithms, Lookup(choice.algorithm))
	}
	rows, err := c.stage(ctx, "confirm", c.instances[Validation], 16, algorithms...)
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
func (t *Search) choose(ctx context.Context) (trees []*Tree, _ error) {
	var below *Tree
	level := strict
	for _, s := range t.searches {
		race := closingRace{s, t, t.Seed, t.finalists(s, below)}
		tree, err := race.learn(ctx, t.MaxClasses)
		if err != nil {
			return nil, err
		}
		s.single = tree.finalist
		if below, err = race.confirm(ctx, tree, below, level); err != nil {
			return nil, err
		}
		if trees = append(trees, below); below.Low != nil || below != trees[0] {
			level = lenient
		}
	}
	return trees, nil
}
