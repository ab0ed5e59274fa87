package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

// Finalist is a configuration in the closing race.
type Finalist struct {
	// Params are nil for one of the target's incumbents, whose index is then given.
	Params    space.Params
	Incumbent int
	algorithm Algorithm
}

// The stages of the closing race get these shares of the search's runs.
const (
	growShare      = 0.35
	pruneShare     = 0.08
	confirmShare   = 0.12
	guardShare     = 0.2
	closingShare   = growShare + pruneShare + confirmShare + guardShare
	leastStageRuns = 24 // for each configuration
)

// counted bounds the runs of a search that its closing race is in proportion to,
// since an interruption loses that race.
func counted(runs, budget int) int { return min(runs, 1_000_000, max(20_000_000/budget, 100_000)) }

// closingRace chooses the classes of one budget. Each stage has fresh seeds.
type closingRace struct {
	*budgetSearch
	tuning     *Search
	incumbents []Algorithm
	maxClasses int
	known      map[string]*Finalist // by settings, so that families can share a class
}

// part returns one of some equal parts of a share of the search's runs.
func (c closingRace) part(share float64, parts int) int {
	return max(int(share*float64(counted(c.runs, c.budget)))/parts, leastStageRuns)
}

// stage measures algorithms on instances, with about that many runs each.
func (c closingRace) stage(ctx context.Context, name string, instances []*Instance, size int, algorithms ...Algorithm) ([]row, error) {
	drawn := newSizedSample(instances, size, c.budget, Derive(c.tuning.Seed, name, c.budget))
	columns, err := drawn.Means(ctx, c.tuning.Metered("choosing", algorithms...)...)
	rows := make([]row, len(drawn.instances))
	for i, in := range drawn.instances {
		rows[i].Instance = in
		for _, values := range columns {
			rows[i].values = append(rows[i].values, values[i])
		}
	}
	return rows, err
}

// finalists begin with the mean of all niches' incumbents, which is the best guess
// where the niches do not really differ.
func (c closingRace) finalists(below *Tree) (finalists []*Finalist) {
	var points []space.Point
	var own, unraced []space.Params
	for _, n := range c.niches {
		points, own, unraced = append(points, n.strategy.average), append(own, n.incumbent()), append(unraced, n.starts...)
	}
	list := []space.Params{c.dimensions.Params(c.dimensions.Mean(points))}
	for size := 4; size < len(points); size *= 2 {
		for group := range slices.Chunk(points, size) {
			list = append(list, c.dimensions.Params(c.dimensions.Mean(group)))
		}
	}
	if list = append(list, own...); c.opened == 0 {
		list = append(list, unraced...)
	}
	if c.maxClasses > 1 {
		// These can reveal classes along features that no niche was cut by.
		list = append(list, c.tuning.Target.Variations(list[0])...)
	}
	for _, leaf := range below.leaves() {
		if leaf.Finalist.Params != nil {
			list = append(list, leaf.Finalist.Params)
		}
	}
	for _, params := range Distinct(list) {
		key := fmt.Sprint(params)
		if c.known[key] == nil {
			c.known[key] = &Finalist{Params: params, algorithm: c.tuning.Target.Configure(params)}
		}
		finalists = append(finalists, c.known[key])
	}
	for i, algorithm := range c.incumbents {
		finalists = append(finalists, &Finalist{Incumbent: i, algorithm: algorithm})
	}
	return finalists
}

// learn grows a tree on the training instances, and cuts it back on the validation ones.
func (c closingRace) learn(ctx context.Context, finalists []*Finalist) (*Tree, error) {
	if c.maxClasses == 1 && len(finalists) == 1+min(len(c.incumbents), 1) {
		return &Tree{Finalist: finalists[0]}, nil // the guard compares the two
	}
	algorithms := make([]Algorithm, len(finalists))
	for i, finalist := range finalists {
		algorithms[i] = finalist.algorithm
	}
	rows, err := c.stage(ctx, "grow", c.instances[Training], c.part(growShare, len(algorithms)), algorithms...)
	if err != nil {
		return nil, err
	}
	tree := grow(rows, finalists, c.tuning.Features, c.maxClasses)
	if tree.Low == nil {
		return tree, nil
	}
	for i, finalist := range finalists {
		algorithms[i] = where(finalist.algorithm, func(in *Instance) bool { return tree.usesOnPath(in, finalist) })
	}
	if rows, err = c.stage(ctx, "prune", c.instances[Validation], c.part(pruneShare, 3), algorithms...); err == nil {
		tree.prune(rows)
	}
	return tree, err
}

// where runs an algorithm on some instances only.
func where(algorithm Algorithm, wanted func(*Instance) bool) Algorithm {
	return Lookup(func(in *Instance) Algorithm {
		if wanted(in) {
			return algorithm
		}
		return nil
	})
}

// confirm goes through ever bolder choices, and takes each only if it gains on
// the validation instances. Growing tries many finalists and pruning many splits,
// so now and then a useless one survives both.
func (c closingRace) confirm(ctx context.Context, level float64, choices ...*Tree) (*Tree, error) {
	choices = slices.DeleteFunc(choices, func(choice *Tree) bool { return choice == nil })
	choices = slices.CompactFunc(choices, func(a, b *Tree) bool { return a.Low == nil && b.Low == nil && a.Finalist == b.Finalist })
	if len(choices) == 1 || len(c.instances[Validation]) < 2 {
		return choices[len(choices)-1], nil
	}
	var algorithms []Algorithm
	for _, choice := range choices {
		algorithms = append(algorithms, Lookup(choice.algorithm))
	}
	rows, err := c.stage(ctx, "confirm", c.instances[Validation], c.part(confirmShare, len(choices)), algorithms...)
	kept := 0
	for i, choice := range choices {
		needed := lenient
		if choice.Low != nil {
			needed = level
		}
		if err == nil && stats.Paired(column(rows, i), column(rows, kept)).Negative(needed) {
			kept = i
		}
	}
	return choices[kept], err
}

// classes returns the best tree that the validation instances confirm. Below, if
// set, is the tree to beat, and level is that at which a new one must.
func (c closingRace) classes(ctx context.Context, below *Tree, level float64) (*Tree, error) {
	finalists := c.finalists(below)
	tree, err := c.learn(ctx, finalists)
	if err != nil {
		return nil, err
	}
	return c.confirm(ctx, level, below, &Tree{Finalist: finalists[0]}, &Tree{Finalist: tree.Finalist}, tree)
}

// close chooses the classes of each budget.
func (t *Search) close(ctx context.Context) (results []BudgetResult, err error) {
	var below *Tree
	level := strict
	for _, s := range t.searches {
		race, result := closingRace{s, t, t.Target.Incumbents(s.budget), t.MaxClasses, map[string]*Finalist{}}, BudgetResult{Budget: s.budget, Runs: s.runs}
		if len(race.incumbents) > 0 {
			result.Regions, result.Gains, err = race.byFamily(ctx)
		} else if below, err = race.classes(ctx, below, level); err == nil {
			// With nothing to fall back on, a costly budget does well to keep the classes below it.
			if result.Regions = []Region{{Classes: below}}; below.Low != nil {
				level = lenient
			}
		}
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}
