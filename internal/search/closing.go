package search

import (
	"context"
	"math"
	"slices"
)

// closing chooses the classes of one budget, for all instances or for one family.
type closing struct {
	budgetSearch
	traits     Traits
	maxClasses int
	known      map[string]*Finalist // by configuration, so that families can share a class
	finalists  []*Finalist          // the columns of the race
	raced      Table                // a row for each of its runs
}

// Without an allowance, the stages get these shares of the search's runs.
const (
	raceShare      = 0.35
	pruneShare     = 0.08
	confirmShare   = 0.12
	guardShare     = 0.2
	closingShare   = raceShare + pruneShare + confirmShare + guardShare
	leastStageRuns = 24 // for each contender
)

// counted bounds the runs of a search that its closing is in proportion to, since every
// run of the closing is stored.
func counted(runs, budget int) int {
	const mostRuns, mostPasses, alwaysCounted = 1_000_000, 20_000_000, 100_000
	return min(runs, mostRuns, max(mostPasses/budget, alwaysCounted))
}

// effort is what a stage may spend.
type effort struct {
	runs  int     // of each contender
	share float64 // of the allowance
}

// effort is a part of the search's runs for each of some contenders or, with an allowance, a share of that.
func (c *closing) effort(ofSearch float64, contenders int, ofAllowance float64) effort {
	if !c.traits.Allowance.isUnlimited() {
		return effort{math.MaxInt32, ofAllowance}
	}
	return effort{max(int(ofSearch*float64(counted(c.runs, c.budget)))/contenders, leastStageRuns), math.Inf(1)}
}

// stage compares contenders on fresh seeds, on the instances in a random order.
func (c *closing) stage(ctx context.Context, stage, purpose string, instances []*Instance, e effort, contenders ...Contender) (Table, error) {
	seed := Derive(c.study.Seed, purpose, c.budget)
	return c.stageInOrder(ctx, stage, seed, shuffled(instances, seed), e, contenders...)
}

func (c *closing) stageInOrder(ctx context.Context, stage string, seed uint64, instances []*Instance, e effort, contenders ...Contender) (Table, error) {
	sample := sizedSample(instances, c.study.mostRuns(instances, e.runs), c.budget, seed)
	return c.study.compare(ctx, comparison{stage, sample, contenders, e.share})
}

func (c *closing) comparable(t Table) Table { return t.comparable(c.traits.Relative) }

// close chooses the classes of each budget.
func (s *Study) close(ctx context.Context) (results []BudgetResult, err error) {
	var below *Tree
	level := strict
	for _, b := range s.searches {
		c := &closing{budgetSearch: *b, traits: s.traits, maxClasses: s.MaxClasses, known: map[string]*Finalist{}}
		result := BudgetResult{Budget: b.budget, Runs: b.runs, Gains: map[string]float64{}}
		if b.incumbents != nil {
			result.Regions, err = c.byFamily(ctx, result.Gains)
		} else {
			// With nothing to fall back on, a costly budget does well to keep the classes below it.
			below, err = c.classes(ctx, below, level)
			result.Regions = []Region{{Classes: below, judges: b.instances[Validation]}}
		}
		if err != nil {
			return nil, err
		}
		if len(below.Leaves()) > 1 {
			level = lenient
		}
		results = append(results, result)
	}
	return results, nil
}

// classes returns the tree that the closing race has chosen. Below, if set, is the tree
// to beat, and level is that at which a new one must.
//
// Where evidence has cut the niches, those are the classes, and each has its own race. Where
// they were halved blindly, all finalists run everywhere, and the tree is grown on that table.
func (c *closing) classes(ctx context.Context, below *Tree, level float64) (*Tree, error) {
	if c.traits.NicheFeatures == nil {
		return c.raceInNiches(ctx)
	}
	first := c.enter(c.bred(below)...)[0]
	c.enterIncumbents()
	tree := &Tree{Finalist: first}
	// One finalist needs no race, since the guard compares it with the incumbent.
	if c.maxClasses > 1 || len(c.finalists) > 1+min(len(c.incumbents), 1) {
		everywhere := func(*Finalist, *Instance) bool { return true }
		if err := c.raceRound(ctx, 0, c.effort(raceShare, len(c.finalists), 0), everywhere); err != nil {
			return nil, err
		}
		tree = c.grow(c.comparable(c.raced).ByInstance())
	}
	if tree.Low != nil {
		if err := c.prune(ctx, tree); err != nil {
			return nil, err
		}
	}
	return c.confirm(ctx, level, below, &Tree{Finalist: first}, &Tree{Finalist: tree.Finalist}, tree)
}

// Region is a part of the feature space in which classes replace the incumbent.
type Region struct {
	Box     map[string]Span // by feature; one that it lacks has no limit
	Budgets Span
	Classes *Tree

	family int
	judges []*Instance // its validation instances
}

// byFamily gives each family a closing of its own, so that none is outvoted. It notes the
// gain on each validation instance of a proved class.
func (c *closing) byFamily(ctx context.Context, gains map[string]float64) (regions []Region, _ error) {
	all := families(slices.Concat(c.traits.Instances[Training], c.traits.Instances[Validation]), c.traits.Features, c.traits.Pace.leastClass)
	for number, f := range all {
		own := c.within(f, len(all))
		if len(own.niches) == 0 || c.traits.NeedsProof && !own.canProve() {
			continue
		}
		tree, err := own.classes(ctx, nil, strict)
		if err != nil {
			return nil, err
		}
		if err := own.guard(ctx, tree, gains); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(tree.Leaves(), func(leaf *Tree) bool { return leaf.Finalist != nil }) {
			regions = append(regions, Region{Box: f.box, Classes: tree, family: number, judges: own.instances[Validation]})
		}
	}
	return regions, nil
}

// within returns the closing of one of several families, with its share of the runs and the classes.
func (c *closing) within(f family, count int) *closing {
	belongs := memberOf(f.members)
	part := *c
	for role, instances := range c.instances {
		part.instances[role] = filter(instances, belongs)
	}
	part.niches = filter(c.niches, func(n *niche) bool { return slices.ContainsFunc(n.instances, belongs) })
	part.runs = c.runs / count
	part.maxClasses = max(1, c.maxClasses/count)
	return &part
}
