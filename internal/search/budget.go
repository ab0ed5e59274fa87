package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// budgetSearch is the search at one budget.
type budgetSearch struct {
	study      *Study
	budget     int
	space      space.Space
	incumbents []Choice
	instances  Roles // those that can tell configurations apart; none for testing
	byKey      map[string]*Instance
	// difficulty is a rough cost of each training instance. Taking it out makes
	// the values of batches on different samples comparable.
	difficulty map[*Instance]float64

	niches []*niche
	cuts   *Tree // between the niches, if evidence has made them
	epoch  int
	opened int // trials
	runs   int // of finished trials

	climb        climb
	veterans     []space.Params // of an earlier climb
	hasConverged bool
	isAdded      bool // its budget is none of the given ones

	slots   slots
	hazards hazards
	recent  recentCosts
}

func (s *Study) newSearch(ctx context.Context, budget int) (*budgetSearch, error) {
	b := &budgetSearch{
		study: s, budget: budget, space: s.Target.Space(budget), incumbents: s.Target.Incumbents(budget),
		byKey: map[string]*Instance{}, difficulty: map[*Instance]float64{},
		slots: newSlots(), hazards: newHazards(), recent: recentCosts{},
	}
	for _, role := range []Role{Training, Validation} {
		var err error
		if b.instances[role], err = s.Target.Informative(ctx, s.traits.Instances[role], budget); err != nil {
			return nil, err
		}
	}
	if len(b.instances[Training]) == 0 {
		b.instances[Training] = s.traits.Instances[Training]
	}
	for _, in := range b.instances[Training] {
		b.byKey[in.Key] = in
	}
	starts := s.Target.Starts(b.instances[Training], budget)
	b.plant(starts[0])
	if s.traits.Pace.runsSingly() {
		b.hazards.control = starts[0]
		b.queueStarts(b.niches[0], starts)
		return b, nil
	}
	b.divideByFamily(starts[0], func(n *niche) []space.Params { return s.Target.Starts(n.instances, budget) })
	return b, b.gaugeDifficulty(ctx, starts[0])
}

// plant begins with one niche of all instances.
func (b *budgetSearch) plant(start space.Params) {
	root := &niche{instances: b.instances[Training], evidence: proposer.NewEvidence(b.space.Dimensions)}
	root.proposer = b.study.newProposer(proposer.Setup{
		Space: b.space, Start: start, Trials: b.expectedTrials(),
		Timid: b.study.traits.paysItsCosts() && b.incumbents != nil,
	})
	b.niches = []*niche{root}
}

// expectedTrials is 0 if nothing tells.
func (b *budgetSearch) expectedTrials() int {
	byAllowance := int(usualSearch * float64(b.study.traits.Allowance.Runs))
	byLimit := b.study.Trials / len(b.study.Budgets)
	if byAllowance > 0 && byLimit > 0 {
		return min(byAllowance, byLimit)
	}
	return cmp.Or(byAllowance, byLimit)
}

// queueStarts also searches a small space completely: on every instance if that can be
// afforded, and else once.
func (b *budgetSearch) queueStarts(n *niche, starts []space.Params) {
	const onceShare = 3 // the part of the trials that trying everything once may take
	for _, params := range starts {
		n.starts = append(n.starts, start{params: params})
	}
	trials := b.expectedTrials()
	all := b.space.All(max(trials/onceShare, trials/len(n.instances)))
	places := []*Instance{nil}
	if len(all)*len(n.instances) <= trials {
		places = n.instances
	}
	for _, in := range places {
		for _, params := range all {
			n.starts = append(n.starts, start{params, in})
		}
	}
}

// divideByFamily gives each family a niche from the start, so that a small one is not outvoted.
func (b *budgetSearch) divideByFamily(first space.Params, startsOf func(*niche) []space.Params) {
	traits := b.study.traits
	for i := 0; i < len(b.niches) && len(b.niches) < b.study.MaxClasses; {
		if feature, threshold, found := widestGap(b.niches[i].instances, traits.Features, traits.Pace.leastClass); found {
			b.niches = slices.Replace(b.niches, i, i+1, b.niches[i].split(feature, threshold)...)
		} else {
			i++
		}
	}
	for _, n := range b.niches {
		starts := startsOf(n)
		n.proposer.Tell(proposer.Result{By: Start, Test: proposer.Appointment, Params: starts[0], Replaces: first})
		b.challenge(n, starts...)
	}
}

func (b *budgetSearch) gaugeDifficulty(ctx context.Context, params space.Params) error {
	const roughBudget = 30
	instances := b.instances[Training]
	sample := NewSample(instances, len(instances), min(b.budget, roughBudget), Derive(b.study.Seed, "difficulty"))
	table, err := sample.Measure(ctx, Always(b.study.Target.Configure(params)))
	for _, r := range table {
		b.difficulty[r.Instance] = r.Costs[0]
	}
	return err
}

func (b *budgetSearch) batchSize() float64 { return b.study.traits.Pace.batchSize(b.budget, b.epoch) }

// sample draws runs for a niche, the more the smaller its instances are.
func (b *budgetSearch) sample(n *niche, batches int, seed uint64) Sample {
	const leastFactor, largestFactor = 0.4, 3
	cheapness := min(max(meanSize(b.instances[Training])/meanSize(n.instances), leastFactor), largestFactor)
	size := int(max(float64(batches)*cheapness*b.batchSize(), 2))
	if b.study.traits.Deterministic {
		size = min(size, len(n.instances))
	}
	return NewSample(n.instances, size, b.budget, seed)
}

// share is the search's claim on trials: those at large budgets cost more, and
// the few passes of a short budget need the finest classes.
func (b *budgetSearch) share() float64 {
	const (
		largestShort, shortShare = 31, 3
		largestFullShare         = 2400
	)
	if b.budget <= largestShort {
		return shortShare
	}
	return min(1, largestFullShare/float64(b.budget))
}

// challenge queues changes of the niche's incumbent for races against it.
func (b *budgetSearch) challenge(n *niche, changes ...space.Params) {
	incumbent := n.incumbent()
	queue := []space.Params{incumbent}
	for _, queued := range n.starts {
		queue = append(queue, queued.params)
	}
	for _, change := range changes {
		if params, allowed := b.space.At(b.space.Point(incumbent.With(change))); allowed {
			queue = append(queue, params)
		}
	}
	n.starts = nil
	for _, params := range space.Distinct(queue)[1:] {
		n.starts = append(n.starts, start{params: params})
	}
}
