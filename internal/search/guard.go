package search

import (
	"context"
	"math"
	"slices"
)

// The guard tests each class against the incumbent on its own validation instances, its
// judges, in a one-sided paired test. It looks twice, and the two levels add up to less than
// one in ten, so that a useless class is proved at most that often.
const (
	firstLevel = 0.01
	lastLevel  = 0.07
	// familyLevel is the chance that any of several classes is proved where none gains.
	familyLevel = 0.05

	// LeastJudges is the fewest validation instances that can prove anything.
	LeastJudges = 3
	// manyJudges are enough for a test that misses few real gains.
	manyJudges = 8
	// leastGuardWork lets even a tiny study keep a clearly better earlier policy.
	leastGuardWork = 50_000
)

// LeastRuns is the smallest allowance whose guard can hear LeastJudges.
const LeastRuns = 70

// CanProve tells whether there are instances and runs enough for the guard.
func (t Traits) CanProve() bool {
	return len(t.Instances[Validation]) >= LeastJudges && (t.Allowance.Runs == 0 || t.Allowance.Runs >= LeastRuns)
}

func (c *closing) canProve() bool {
	return c.traits.CanProve() && len(c.instances[Validation]) >= LeastJudges
}

func (c *closing) judges(tree, leaf *Tree) []*Instance {
	if !c.canProve() {
		return nil
	}
	return filter(c.instances[Validation], tree.reaches(leaf))
}

// The guard's columns.
const challenger, holder = 0, 1

// guard marks the proved classes and notes their gains, and takes the finalist from each class
// in which the incumbent stays.
func (c *closing) guard(ctx context.Context, tree *Tree, gains map[string]float64) error {
	leaves := filter(tree.Leaves(), func(leaf *Tree) bool { return !leaf.Finalist.isHolder() })
	table, proved, err := c.hear(ctx, tree, leaves)
	if err != nil {
		return err
	}
	rows := c.comparable(table).ByInstance()
	var unproved []*Tree
	for _, leaf := range leaves {
		switch {
		case table.where(tree.reaches(leaf)).failsAlone():
			// No gain makes up for that.
		case proved[leaf]:
			leaf.Proved = true
			for _, r := range rows.where(tree.reaches(leaf)) {
				gains[r.Key] = r.Costs[holder] - r.Costs[challenger]
			}
		case !c.traits.NeedsProof:
			unproved = append(unproved, leaf)
		}
	}
	likely, err := c.likelyGains(ctx, tree, unproved, table)
	if err != nil {
		return err
	}
	for _, leaf := range tree.Leaves() {
		if !leaf.Proved && !slices.Contains(likely, leaf) {
			leaf.Finalist = nil
		}
	}
	return nil
}

// failsAlone tells whether the challenger has failed in a run that the incumbent has passed.
func (t Table) failsAlone() bool {
	return slices.ContainsFunc(t, func(r Row) bool {
		return math.IsInf(r.Costs[challenger], 1) && !math.IsInf(r.Costs[holder], 1)
	})
}

func (c *closing) againstIncumbent(tree *Tree) []Contender {
	return []Contender{challenger: {"challenger", tree.choice}, holder: {"incumbent", c.incumbents[0]}}
}

// guardEffort is what the guard may still spend.
func (c *closing) guardEffort() effort {
	share := 0.0
	if !c.traits.Allowance.isUnlimited() {
		share = c.study.account.left() - c.study.reserve().score
	}
	return c.effort(guardShare, 2, share)
}

// hear runs the judges, and runs them again if the first look leaves any class in doubt.
func (c *closing) hear(ctx context.Context, tree *Tree, leaves []*Tree) (table Table, proved map[*Tree]bool, _ error) {
	var judges []*Instance
	for _, leaf := range leaves {
		judges = append(judges, c.judges(tree, leaf)...)
	}
	if judges == nil {
		return nil, nil, nil
	}
	whole := c.guardEffort()
	whole.runs = max(whole.runs, min(2*len(judges), leastGuardWork/c.budget))
	first := effort{min(whole.runs, len(judges)), whole.share}
	contenders := c.againstIncumbent(tree)
	spent := c.study.account.spent

	table, err := c.stage(ctx, GuardStage, "guard", judges, first, contenders...)
	if err != nil {
		return nil, nil, err
	}
	proved = provedLeaves(tree, c.comparable(table).ByInstance(), firstLevel)
	if len(proved) == len(leaves) {
		return table, proved, nil
	}
	rest := effort{whole.runs - first.runs, whole.share - (c.study.account.spent - spent)}
	if c.allowsAppeals(tree) {
		rest.share *= 1 - appealPart
	}
	if rest.runs > 0 {
		more, err := c.stage(ctx, GuardStage, "guard again", judges, rest, contenders...)
		if err != nil {
			return nil, nil, err
		}
		table = append(table, more...)
	}
	return table, provedLeaves(tree, c.comparable(table).ByInstance(), lastLevel), nil
}

// provedLeaves returns the classes that pass their own tests. Unless all of them together
// clearly gain, each must also pass at its part of the family's level.
func provedLeaves(tree *Tree, rows Table, level float64) map[*Tree]bool {
	byLeaf := map[*Tree]Table{}
	for _, r := range rows {
		byLeaf[tree.leaf(r.Instance)] = append(byLeaf[tree.leaf(r.Instance)], r)
	}
	if len(byLeaf) > 1 && !rows.excess(challenger, holder).Negative(familyLevel) {
		level = min(level, familyLevel/float64(2*len(byLeaf)))
	}
	proved := map[*Tree]bool{}
	for leaf, own := range byLeaf {
		if own.excess(challenger, holder).Negative(level) && !own.harmsAKin() {
			proved[leaf] = true
		}
	}
	return proved
}

// harmsAKin tells whether the challenger probably loses on some kin, whatever it gains on the others.
func (t Table) harmsAKin() bool {
	// A loss that is only probable on a kin's mean has proved clear on some of its families.
	const level = 0.15
	byKin := map[string]Table{}
	for _, r := range t {
		byKin[r.Kin] = append(byKin[r.Kin], r)
	}
	for _, rows := range byKin {
		if len(rows) >= leastKin/2 && rows.excess(holder, challenger).Negative(level) {
			return true
		}
	}
	return false
}
