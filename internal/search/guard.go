package search

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/stats"
)

// Region is a part of the feature space in which classes replace the incumbent.
type Region struct {
	Box     map[string]Span // by feature; nil means everywhere
	Classes *Tree
}

const (
	// guardLevel is the chance of replacing the incumbent in a family for nothing.
	guardLevel = 0.05
	// leastEvidence is the fewest validation instances that can replace it.
	leastEvidence = 4
	// leastGuardWork lets even a tiny study keep a clearly better earlier policy.
	leastGuardWork = 50_000
)

// byFamily gives each family a closing race of its own, so that none is outvoted.
// It also returns the gain on each validation instance whose class has changed.
func (c closingRace) byFamily(ctx context.Context) ([]Region, map[string]float64, error) {
	var regions []Region
	all, gains := families(slices.Concat(c.tuning.Instances[Training], c.tuning.Instances[Validation]), c.tuning.Features), map[string]float64{}
	for _, f := range all {
		own := c.within(f, len(all))
		if len(own.niches) == 0 || len(own.instances[Validation]) < leastEvidence {
			continue
		}
		tree, err := own.classes(ctx, nil, strict)
		if err == nil {
			tree, err = own.guard(ctx, tree, gains)
		}
		if err != nil {
			return nil, nil, err
		} else if tree != nil {
			regions = append(regions, Region{f.box, tree})
		}
	}
	return regions, gains, nil
}

// within returns the race of one of several families, with its share of the runs
// and the classes.
func (c closingRace) within(f family, count int) closingRace {
	members, part := map[*Instance]bool{}, *c.budgetSearch
	for _, in := range f.members {
		members[in] = true
	}
	belongs := func(in *Instance) bool { return members[in] }
	for role, instances := range part.instances {
		part.instances[role], _ = partition(instances, belongs)
	}
	part.niches, _ = partition(c.niches, func(n *niche) bool { return slices.ContainsFunc(n.instances, belongs) })
	part.runs, c.maxClasses = c.runs/count, max(1, c.maxClasses/count)
	c.budgetSearch = &part
	return c
}

// guard returns the classes that beat the incumbent on the validation instances,
// or nil if none does, and notes their gains.
func (c closingRace) guard(ctx context.Context, tree *Tree, gains map[string]float64) (*Tree, error) {
	judges, _ := partition(c.instances[Validation], func(in *Instance) bool {
		finalist := tree.leaf(in).Finalist
		return finalist.Params != nil || finalist.Incumbent > 0
	})
	runs := max(c.part(guardShare, 2), min(2*len(judges), leastGuardWork/c.budget))
	rows, err := c.stage(ctx, "guard", judges, runs, Lookup(tree.algorithm), c.incumbents[0])
	proven := provenLeaves(tree, rows)
	if err != nil || len(proven) == 0 {
		return nil, err
	}
	for _, r := range rows {
		if proven[tree.leaf(r.Instance)] {
			gains[r.Key] = r.values[1] - r.values[0]
		}
	}
	return tree.only(func(leaf *Tree) bool { return proven[leaf] }), nil
}

// provenLeaves returns the classes that beat the incumbent on a family's rows. If
// all of them together clearly do, each need only gain. If not, each must clearly
// do so itself, with the level shared among them.
func provenLeaves(tree *Tree, rows []row) map[*Tree]bool {
	byLeaf := map[*Tree][]row{}
	for _, r := range rows {
		byLeaf[tree.leaf(r.Instance)] = append(byLeaf[tree.leaf(r.Instance)], r)
	}
	gains := func(rows []row, level float64) bool {
		return len(rows) >= leastEvidence && stats.Paired(column(rows, 0), column(rows, 1)).Negative(level)
	}
	level, proven := guardLevel/float64(2*len(byLeaf)), map[*Tree]bool{}
	if gains(rows, guardLevel) {
		level = 0.45
	}
	for leaf, own := range byLeaf {
		if gains(own, level) {
			proven[leaf] = true
		}
	}
	return proven
}
