package tuner

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// assemble lays the rows that the search has chosen over the baseline.
func (t *tuning) assemble(rows []rangedRow) *policy.Policy {
	whole, _ := t.target.Trees()
	for _, row := range rows {
		whole = t.treeOf(row).Overlay(whole, policy.Region{})
	}
	p := whole.Into(t.target.Frame())
	p.Name = t.Name
	t.describe(p.Provenance)
	t.target.Finish(p)
	return p
}

// treeOf has gaps wherever the row does not hold.
func (t *tuning) treeOf(row rangedRow) (tree *target.Tree) {
	if params := row.Finalist.Params; params != nil {
		tree = target.Leaf(new(t.target.Class(params)))
	} else {
		_, competitors := t.target.Trees()
		tree = competitors[row.Finalist.Competitor]
	}
	for _, c := range slices.Backward(slices.Concat(row.Scope, row.Conditions)) {
		if c.IsAbove {
			tree = tree.Confine(c.Feature, c.Threshold, math.Inf(1))
		} else {
			tree = tree.Confine(c.Feature, math.Inf(-1), c.Threshold)
		}
	}
	return tree.Confine(policy.Budget, row.above, row.upTo)
}
