package search

import (
	"cmp"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/proposer/evolution"
	"github.com/rcptune/rcptune/internal/search/space"
)

// pendingTrial is a trial between its proposal and the moment its result is used.
type pendingTrial struct {
	trial  Trial
	test   proposer.Test
	search *budgetSearch // nil if the trial is an earlier release's
	niche  *niche
	slot   *slot  // of a probe or a pair
	round  *round // of a race

	algorithm Algorithm
	bound     float64
	// level is what its difference is measured from: the recent trials' value when it was opened.
	level *float64

	results []measured // of its own runs, and in a race of the incumbent's
	// offCourse says that it is stored, but was made on other runs than this search would choose.
	offCourse bool
	err       error
	done      chan struct{}
}

// mostRuns is what the trial may take of the allowance.
func (p *pendingTrial) mostRuns() int {
	switch {
	case p.round != nil:
		return 2 * len(p.round.sample.Runs)
	case p.slot != nil:
		return len(p.slot.sample.Runs)
	}
	return 0
}

// probesPerRound follow the races of a round. They get more of the runs, since each of
// theirs informs every numeric parameter.
const probesPerRound = 60

// searchFor returns that of a stored trial's budget, or else the one that is furthest behind its share.
func (s *Study) searchFor(stored *Trial) *budgetSearch {
	for _, b := range s.searches {
		if stored != nil && stored.Budget == b.budget {
			return b
		}
	}
	open := s.searches
	if !s.hasConverged() {
		open = filter(open, func(b *budgetSearch) bool { return !b.hasConverged })
	}
	return slices.MinFunc(open, func(x, y *budgetSearch) int {
		return cmp.Compare(float64(x.opened)/x.share(), float64(y.opened)/y.share())
	})
}

// open assigns a trial to a budget and a niche.
// A stored trial keeps its configuration, whatever is proposed now.
func (s *Study) open(number int, stored *Trial) (*pendingTrial, error) {
	b := s.searchFor(stored)
	n := b.nextNiche()
	b.opened++
	n.opened++
	p := n.mirror
	n.mirror = nil
	if p == nil {
		var err error
		if p, err = b.propose(n, Derive(s.Seed, "trial", number)); err != nil {
			return nil, err
		}
	}
	p.search = b
	p.niche = n
	p.trial.Number = number
	p.trial.State = Running
	p.trial.Budget = b.budget
	p.trial.Niche = n.name()
	if stored != nil {
		p.trial = *stored
	}
	p.algorithm = s.Target.Configure(p.trial.Params)
	if p.slot != nil {
		b.takeSlot(p)
	}
	return p, nil
}

func (b *budgetSearch) takeSlot(p *pendingTrial) {
	p.slot.left--
	p.slot.tried[p.trial.Params.Hash()] = true
	in := p.slot.sample.Runs[0].Instance
	switch {
	case !b.study.traits.Pace.runsSingly() && p.niche.level != 0:
		p.level = new(p.niche.level)
	case b.recent[in] != nil:
		p.level = new(quantile(b.recent[in], 0.5))
	}
	p.bound = b.recent.bound(in, b.study.traits.Bound)
}

func (b *budgetSearch) propose(n *niche, seed uint64) (*pendingTrial, error) {
	if b.needsRound(n) {
		n.round = b.newRound(n, seed)
	}
	if len(n.starts) > 0 {
		return b.nextStart(n, seed), nil
	}
	// A pair has a slot of its own, so a batch is drawn only once a probe is proposed.
	tried := func(space.Params) bool { return false }
	if b.study.traits.Pace.runsSingly() {
		tried = b.currentSlot(n, seed).has
	}
	proposal, err := n.proposer.Ask(proposer.Request{Seed: seed, Incumbent: n.round.incumbent, Races: n.round.races, Tried: tried})
	p := &pendingTrial{trial: Trial{Proposer: proposal.By, Params: proposal.Params}, test: proposal.Test}
	switch proposal.Test {
	case proposer.Race:
		n.round.races++
		p.round = n.round
	case proposer.Pair:
		n.round.probes += 2
		p.slot = b.freshSlot(n, seed)
		n.mirror = &pendingTrial{trial: Trial{Proposer: proposal.By, Params: proposal.Mirror}, test: proposer.Pair, slot: p.slot}
	default:
		p.slot = b.currentSlot(n, seed)
	}
	return p, err
}

func (b *budgetSearch) needsRound(n *niche) bool {
	if n.round == nil {
		return true
	}
	hasProbed := n.round.probes >= probesPerRound || !b.space.HasRange() && len(n.starts) == 0
	return n.round.races >= evolution.RacesPerRound && hasProbed
}

// nextStart races a queued configuration, unless that is more runs than the study can afford.
func (b *budgetSearch) nextStart(n *niche, seed uint64) *pendingTrial {
	queued := n.starts[0]
	n.starts = n.starts[1:]
	p := &pendingTrial{trial: Trial{Proposer: Start, Params: queued.params}}
	switch {
	case queued.on != nil:
		p.slot = b.latestSlotOn(queued.on)
	case b.study.traits.Pace.runsSingly():
		p.slot = b.currentSlot(n, seed)
	default:
		n.round.races++
		p.test = proposer.Race
		p.round = n.round
	}
	return p
}
