package search

import (
	"cmp"
	"context"
	"slices"
)

// borderInstances on each side of a threshold are looked at, again after each of a few shifts.
const borderInstances, mostShifts = 3, 8

// sharpen moves each threshold to where the two sides' winners really change places. The search
// had to place it before there were any. A validation instance that changes sides for its own
// result can no longer judge.
func (c *closing) sharpen(ctx context.Context, node *Tree, instances []*Instance, share float64) error {
	if node.Low == nil {
		return nil
	}
	feature := func(in *Instance) float64 { return in.Features[node.Feature] }
	sorted := slices.SortedStableFunc(slices.Values(instances), func(a, b *Instance) int { return cmp.Compare(feature(a), feature(b)) })
	until := c.study.account.spent + share
	was := *node
	for range mostShifts {
		if hasMoved, err := c.shift(ctx, node, sorted, until-c.study.account.spent); err != nil {
			return err
		} else if !hasMoved {
			break
		}
	}
	c.instances[Validation] = filter(c.instances[Validation], func(in *Instance) bool {
		return !slices.Contains(instances, in) || was.isLow(in) == node.isLow(in)
	})
	low, high := partition(instances, node.isLow)
	if err := c.sharpen(ctx, node.Low, low, share); err != nil {
		return err
	}
	return c.sharpen(ctx, node.High, high, share)
}

// shift runs both sides' winners on the instances next to a threshold, and tells whether it has moved that.
func (c *closing) shift(ctx context.Context, node *Tree, sorted []*Instance, share float64) (bool, error) {
	low, high := partition(sorted, node.isLow)
	near := slices.Concat(low[max(len(low)-borderInstances, 0):], high[:min(borderInstances, len(high))])
	sides := []Contender{{"low side", node.Low.choice}, {"high side", node.High.choice}}
	table, err := c.stageInOrder(ctx, ClassesStage, Derive(c.study.Seed, "border"), near, effort{len(near), share}, sides...)
	if err != nil || len(table) < len(near) {
		return false, err
	}
	was := node.Threshold
	node.Threshold = bestThreshold(node, table)
	return node.Threshold != was, nil
}

// bestThreshold takes rows in the order of the feature, with the costs of the low and the high
// side. It moves the threshold only past instances that are all better off on the other side.
func bestThreshold(node *Tree, rows Table) float64 {
	value := func(i int) float64 { return rows[i].Features[node.Feature] }
	border := len(rows.where(node.isLow))
	moved := border
	for moved < len(rows)-1 && rows[moved].Costs[0] < rows[moved].Costs[1] {
		moved++
	}
	for moved <= border && moved > 1 && rows[moved-1].Costs[1] < rows[moved-1].Costs[0] {
		moved--
	}
	if moved == border || value(moved-1) == value(moved) {
		return node.Threshold
	}
	return between(value(moved-1), value(moved))
}

// dropSlivers undoes a cut that a later one has corrected. An early cut may miss the border, and
// the next on that feature then leaves a class between them that is too small to be proved.
func (c *closing) dropSlivers(tree, node *Tree) {
	if node.Low == nil {
		return
	}
	c.dropSlivers(tree, node.Low)
	c.dropSlivers(tree, node.High)
	isSliver := func(part *Tree) bool {
		isSmall := part.Low == nil && len(part.niche.instances) < len(node.niche.instances)/smallestPart
		return isSmall && len(c.judges(tree, part)) < manyJudges
	}
	switch {
	case node.High.Feature == node.Feature && isSliver(node.High.Low):
		node.Threshold = node.High.Threshold
		node.High = node.High.High
	case node.Low.Feature == node.Feature && isSliver(node.Low.High):
		node.Threshold = node.Low.Threshold
		node.Low = node.Low.Low
	}
}
