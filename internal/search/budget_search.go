package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// budgetSearch is the search at one budget.
type budgetSearch struct {
	study      *Study
	budget     int
	space      space.Space
	start      space.Params   // the first
	baseline   history.Choice // or nil
	variations int            // of the start

	clusters     []*cluster
	byKey        map[string]*history.Instance // the training instances
	difficulties map[*history.Instance]float64
	blocks       blocks
	failures     failures
	recent       recentTimes
	levels       levels
	convergence  convergence
	finalists    map[string]*Finalist // by configuration

	opened int // trials
	runs   int // of the finished trials
}

func (s *Study) newSearch(ctx context.Context, budget int) (_ *budgetSearch, err error) {
	training := s.traits.Instances[Training]
	b := &budgetSearch{
		study: s, budget: budget, space: s.Target.Space(budget), baseline: s.Target.Baseline(budget),
		byKey: map[string]*history.Instance{}, blocks: newBlocks(), failures: newFailures(), recent: recentTimes{}, levels: levels{},
		finalists: map[string]*Finalist{},
	}
	for _, in := range training {
		b.byKey[in.Key] = in
	}
	starts := s.Target.Starts(training, budget)
	b.start = starts[0]
	b.variations = len(s.Target.Variations(b.start))
	inherited := b.inheritable()
	b.clusters = []*cluster{b.firstCluster(starts, len(inherited))}
	for _, entry := range slices.Concat(inherited, s.stored.unreplayed) {
		b.inherit(entry)
	}
	if s.stored.nextTrial > 0 {
		b.continueAfter(s.stored.unreplayed)
	}
	b.difficulties, err = s.Target.Difficulties(ctx, training, budget)
	return b, err
}

// firstCluster has all training instances.
func (b *budgetSearch) firstCluster(starts []space.Params, inherited int) *cluster {
	traits := b.study.traits
	setup := proposer.Setup{
		Space: b.space, Start: b.start, Trials: b.expectedTrials(), Inherited: inherited,
		Timid: traits.TuningBudget.Runs == 0 && traits.Bound > 0 && len(traits.Default) > 0,
	}
	c := &cluster{name: allInstances, instances: traits.Instances[Training], proposer: b.study.newProposer(setup), memory: proposer.NewMemory(setup)}
	c.enqueue(starts...)
	return c
}

// expectedTrials is 0 if nothing tells.
func (b *budgetSearch) expectedTrials() int {
	byBudget := int(usualSearchShare*float64(b.study.traits.TuningBudget.Runs)) / b.study.Target.BlockSize(b.budget, 0)
	byLimit := b.study.Trials / len(b.study.Budgets)
	if byBudget > 0 && byLimit > 0 {
		return min(byBudget, byLimit)
	}
	return cmp.Or(byBudget, byLimit)
}

// nextCluster returns the one that has had the fewest trials, unless one is in the middle of a pair.
func (b *budgetSearch) nextCluster() *cluster {
	if at := slices.IndexFunc(b.clusters, func(c *cluster) bool { return c.mirror != nil }); at >= 0 {
		return b.clusters[at]
	}
	return slices.MinFunc(b.clusters, func(x, y *cluster) int { return x.opened - y.opened })
}

// clusterOf returns the one that now has a training instance.
func (b *budgetSearch) clusterOf(in *history.Instance) *cluster {
	return b.clusters[slices.IndexFunc(b.clusters, func(c *cluster) bool { return slices.Contains(c.instances, in) })]
}
