package search

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer"
)

// apply lets the search learn from a finished trial.
func (s *Study) apply(p *pendingTrial) {
	defer s.report("searching")
	s.count(p.trial)
	if p.search == nil {
		s.adopt(p.trial)
		return
	}
	p.search.runs += p.trial.Runs
	s.charge(p)
	if s.trials == 1 {
		s.firstPrice = s.account.Mean()
	}
	if p.round != nil {
		p.learnFromRace()
	} else {
		p.learnFromProbe()
	}
}

func (s *Study) count(trial Trial) {
	s.trials++
	s.work += trial.Work
	if trial.State == Failed {
		s.failed++
		s.lastFailure = trial.Failure
	}
}

func (s *Study) charge(p *pendingTrial) {
	switch {
	case p.round != nil && !p.hasStoredRuns():
		s.account.ChargeUnstored(2 * p.trial.Runs)
	case !p.hasStoredRuns():
		s.account.ChargeUnstored(p.trial.Runs)
	case !s.account.Charge(p.results):
		s.idle++
		return
	}
	s.idle = 0
}

func (p *pendingTrial) learnFromRace() {
	trial, r := p.trial, p.round
	result := proposer.Result{By: trial.Proposer, Test: proposer.Race, Params: trial.Params, Block: r.id, Cost: trial.Difference, Runs: trial.Runs}
	if trial.State == Failed {
		result.Cost = math.Inf(1)
	}
	if trial.State == Complete && trial.Difference <= r.lead {
		result.Replaces = r.winner
		r.winner = trial.Params
		r.lead = trial.Difference
	}
	p.cluster.tell(result)
	for i := 0; i < len(p.results) && p.hasStoredRuns(); i++ {
		if o := p.results[i].Outcome; !o.Failed || trial.State == Failed {
			p.search.failures.note(nil, p.search.byKey[o.Instance], o, false)
		}
	}
}

func (p *pendingTrial) learnFromProbe() {
	b, trial := p.search, p.trial
	result := proposer.Result{By: trial.Proposer, Test: p.test, Params: trial.Params, Block: p.block.id, Cost: trial.Value, Runs: trial.Runs}
	if trial.State == Failed {
		result.Cost = math.Inf(1)
	} else {
		b.levels.add(p)
	}
	if !p.block.isSingle() {
		p.cluster.tell(result)
		return
	}
	outcome, in := p.results[0].Outcome, p.block.runs[0].Instance
	if outcome.HasCrashed() && !p.isRepeat && !b.failures.isBroken(in) {
		// One crash is no evidence against a configuration, so the proposer hears only of the second try.
		c := b.clusterOf(in)
		c.queue = slices.Insert(c.queue, 0, queued{params: trial.Params, block: p.block, repeats: p})
		return
	}
	b.observe(result, p.block, outcome)
}

// observe learns from a single run.
func (b *budgetSearch) observe(result proposer.Result, on *block, o history.Outcome) {
	in := on.runs[0].Instance
	c := b.clusterOf(in)
	result.Instance = in.Key
	result.Cost = o.Value()
	result.Capped = o.Capped
	c.tell(result)
	if !o.Failed {
		b.recent.add(in, o)
	}
	isStart := o.Failed && result.Params.Key() == b.start.Key()
	if needsStart := b.failures.note(result.Params, in, o, isStart); needsStart {
		c.queue = slices.Insert(c.queue, 0, queued{params: b.start, block: on})
	}
	b.considerSplit(c)
}

// levels are the mean values of the recent trials: on each instance for single runs, and else in each cluster.
type levels map[any]float64

func levelKey(p *pendingTrial) any {
	if p.block.isSingle() {
		return p.block.runs[0].Instance
	}
	return p.cluster
}

func (l levels) of(p *pendingTrial) *float64 {
	if level, isKnown := l[levelKey(p)]; isKnown {
		return &level
	}
	return nil
}

func (l levels) add(p *pendingTrial) {
	const newsShare = 0.2
	level, isKnown := l[levelKey(p)]
	if !isKnown {
		level = p.trial.Value
	}
	l[levelKey(p)] = float64((1-newsShare)*level) + float64(newsShare*p.trial.Value)
}
