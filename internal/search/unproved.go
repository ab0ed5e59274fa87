package search

import (
	"context"
	"slices"
)

// A program's first tuning has no policy to protect, so it may return a class without proof.

const (
	// plainLevel is that of the test on unscaled costs. It is a second chance, so it is stricter than lenient.
	plainLevel = 0.15
	// appealLevel is strict, since a class was tuned on most of the instances of its appeal.
	appealLevel = 0.025
	// appealPart of what the guard's first look leaves is kept for appeals.
	appealPart = 0.5
)

// likelyGains returns those of some unproved classes that should replace the incumbent all the same.
func (c *closing) likelyGains(ctx context.Context, tree *Tree, leaves []*Tree, judged Table) ([]*Tree, error) {
	likely, doubtful := partition(leaves, func(leaf *Tree) bool { return c.seemsBetter(tree, leaf, judged) })
	if !c.allowsAppeals(tree) {
		return likely, nil
	}
	doubtful = filter(doubtful, func(leaf *Tree) bool { return !c.scaledMeans(judged, tree.reaches(leaf)).seemsToLose() })
	upheld, err := c.appeal(ctx, tree, doubtful, judged)
	return append(likely, upheld...), err
}

func (c *closing) scaledMeans(t Table, belongs func(*Instance) bool) Table {
	return c.comparable(t).ByInstance().where(belongs)
}

func (t Table) seemsToLose() bool { return t.excess(holder, challenger).Negative(lenient) }

// seemsBetter decides from the runs that there are. With many judges, a policy of one class need
// only be likely to gain. A few judges could prove only a very even gain, so there the class must
// have beaten the incumbent in the race, and lose with no judge.
func (c *closing) seemsBetter(tree, leaf *Tree, judged Table) bool {
	own := c.scaledMeans(judged, tree.reaches(leaf))
	if len(c.judges(tree, leaf)) >= manyJudges {
		return tree.Low == nil && isLikelyGain(own, judged.comparable(false).ByInstance())
	}
	incumbent := slices.IndexFunc(c.finalists, (*Finalist).isHolder)
	inRace := c.comparable(c.raced.where(tree.reaches(leaf))).excess(c.column(leaf.Finalist), incumbent)
	losesWithAJudge := slices.ContainsFunc(own, func(r Row) bool { return r.Costs[challenger] > r.Costs[holder] })
	return inRace.Mean < 0 && !losesWithAJudge
}

// isLikelyGain looks at the plain costs too. Where they have heavy tails, one lucky run of the
// incumbent is nearly 200 percent ahead, and outweighs many real gains on the scaled ones.
func isLikelyGain(scaled, plain Table) bool {
	if scaled.excess(challenger, holder).Negative(lenient) {
		return true
	}
	return plain.excess(challenger, holder).Negative(plainLevel) && !scaled.seemsToLose()
}

// allowsAppeals holds where classes share the judges. Each then has too few to show a gain
// that they would have shown together, and features would do harm.
func (c *closing) allowsAppeals(tree *Tree) bool { return tree.Low != nil && !c.traits.NeedsProof }

// appeal runs some classes against the incumbent on their training instances, with fresh seeds.
// It returns those that clearly gain on these and their judges together.
func (c *closing) appeal(ctx context.Context, tree *Tree, leaves []*Tree, judged Table) ([]*Tree, error) {
	instances := filter(c.instances[Training], func(in *Instance) bool { return slices.Contains(leaves, tree.leaf(in)) })
	if len(instances) == 0 {
		return nil, nil
	}
	table, err := c.stage(ctx, GuardStage, "appeal", instances, c.guardEffort(), c.againstIncumbent(tree)...)
	if err != nil {
		return nil, err
	}
	table = append(table, judged...)
	return filter(leaves, func(leaf *Tree) bool {
		gainsClearly := c.scaledMeans(table, tree.reaches(leaf)).excess(challenger, holder).Negative(appealLevel)
		return gainsClearly && !table.where(tree.reaches(leaf)).failsAlone()
	}), nil
}
