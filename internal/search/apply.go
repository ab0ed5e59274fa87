package search

import (
	"cmp"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// apply lets the search learn from a finished trial.
func (s *Study) apply(p *pendingTrial) {
	defer s.report("searching")
	s.trials++
	s.work += p.trial.Work
	if p.search == nil || p.offCourse {
		s.adopt(p.trial)
		return
	}
	p.search.runs += p.trial.Runs
	s.idle++
	if s.account.charge(p.results) || s.traits.Allowance.isUnlimited() {
		s.idle = 0
	}
	switch {
	case p.round != nil:
		p.applyRace()
	case s.traits.Pace.runsSingly():
		result := singleResult(p.trial.Params, p.slot.id, p.results[0].Outcome)
		result.By = p.trial.Proposer
		result.Test = p.test
		p.search.observe(result, p.slot.sample.Runs[0].Instance, p.results[0].Outcome)
	default:
		p.applyBatch()
	}
}

func (p *pendingTrial) applyRace() {
	trial, r := p.trial, p.round
	result := proposer.Result{By: trial.Proposer, Test: proposer.Race, Params: trial.Params, Slot: r.id, Cost: trial.Difference, Runs: trial.Runs}
	if trial.State == Complete && trial.Difference < r.lead {
		result.Replaces = r.winner
		r.winner = trial.Params
		r.lead = trial.Difference
	}
	p.niche.proposer.Tell(result)
	for i, own := range p.results[:len(p.results)/2] {
		if own.Failed {
			p.search.hazards.note(trial.Params, r.sample.Runs[i].Instance, true)
		}
	}
}

func (p *pendingTrial) applyBatch() {
	const memory = 16 // trials
	trial, n := p.trial, p.niche
	n.proposer.Tell(proposer.Result{By: trial.Proposer, Test: p.test, Params: trial.Params, Slot: p.slot.id, Cost: trial.Value, Runs: trial.Runs})
	n.level = cmp.Or(n.level, trial.Value)
	n.level += (trial.Value - n.level) / memory
}

func singleResult(params space.Params, slot int, o Outcome) proposer.Result {
	return proposer.Result{Params: params, Slot: slot, Instance: o.Instance, Cost: o.cost(), Runs: 1, Capped: o.Capped}
}

// observe learns from a single run.
func (b *budgetSearch) observe(result proposer.Result, in *Instance, o Outcome) {
	n := b.niches[0]
	if b.cuts != nil {
		n = b.cuts.leaf(in).niche
		b.cuts.niche.tell(result) // which passes it down to n
	} else {
		n.tell(result)
	}
	if !o.Failed {
		b.recent.add(in, o)
	}
	if b.hazards.note(result.Params, in, o.Failed) {
		n.starts = slices.Insert(n.starts, 0, start{b.hazards.control, in})
	}
	b.considerSplit(n)
}

// adopt takes a stored trial that has no place in this search's course. Its single runs still
// count, and of races the latest winners are worth racing again.
func (s *Study) adopt(trial Trial) {
	const keptWinners = 8
	at := slices.IndexFunc(s.searches, func(b *budgetSearch) bool { return b.budget == trial.Budget })
	if at < 0 {
		return
	}
	b := s.searches[at]
	if s.traits.Pace.runsSingly() {
		entries := s.ledger.byTrial[trial.Number]
		for _, entry := range entries {
			s.account.charge(entry.results())
			if len(entries) == 1 && trial.Runs == 1 {
				entry.Params = trial.Params
				b.inherit(entry)
			}
		}
		return
	}
	b.runs += trial.Runs
	if trial.State == Complete && trial.Difference < 0 {
		for _, n := range b.niches {
			b.challenge(n, s.Target.Adopt(trial.Params))
			n.starts = n.starts[max(0, len(n.starts)-keptWinners):]
		}
	}
}
