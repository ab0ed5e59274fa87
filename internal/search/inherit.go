package search

import (
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// A study also learns from runs that it has not proposed: an earlier tuning's, and those of its
// own tuning from before an upgrade or a rollback changed its course.

// inheritable returns the earlier tuning's runs that have a place in today's space.
func (b *budgetSearch) inheritable() (entries []history.Entry) {
	for _, entry := range b.study.Inherited {
		if entry.Params = b.study.Target.Adopt(entry.Params); entry.Params != nil && !entry.Outcomes[0].Failed {
			entries = append(entries, entry)
		}
	}
	return entries
}

// inherit takes single runs on training instances. Those with the same instance and seed form a block.
func (b *budgetSearch) inherit(entry history.Entry) {
	outcome := entry.Outcomes[0]
	in := b.byKey[outcome.Instance]
	if in == nil || entry.Params == nil || len(entry.Outcomes) > 1 {
		return
	}
	run := seededRun{in, outcome.Seed}
	isOfThisTuning := entry.Stage == history.EarlierStage || entry.IsAsynchronous
	if traits := b.study.traits; isOfThisTuning && (traits.Deterministic || traits.TakesNoSeed) {
		run.seed = 0 // the block of the study's own runs there
	}
	on := b.blocks.ofRun(run)
	b.observe(proposer.Result{Params: entry.Params, Block: on.id, Runs: 1}, on, outcome)
}

// continueAfter keeps a resumed asynchronous search from repeating its starts and its seeds.
func (b *budgetSearch) continueAfter(entries []history.Entry) {
	tried := map[uint64]bool{}
	for _, entry := range entries {
		tried[entry.Params.Hash()] = true
	}
	for _, c := range b.clusters {
		c.queue = filter(c.queue, func(q queued) bool { return !tried[q.params.Hash()] })
	}
	b.opened = len(entries)
	for run := range b.blocks.byRun {
		if !b.study.traits.Deterministic {
			b.blocks.replicates[run.instance]++
		}
	}
}

// adopt takes a stored trial that has no place in this search's course.
func (s *Study) adopt(trial Trial) {
	b := s.searchAt(trial.Budget)
	if b == nil {
		return
	}
	b.runs += trial.Runs
	entries := s.stored.byTrial[trial.Number]
	for _, entry := range entries {
		s.account.Charge(entry.Results())
	}
	switch {
	case len(entries) == 1 && trial.Runs == 1:
		entry := entries[0]
		entry.Params = trial.Params
		b.inherit(entry)
	case trial.State == Complete && trial.Runs > 1:
		for _, c := range b.clusters {
			b.follow(c, s.Target.Adopt(trial.Params))
		}
	}
}

// follow makes the middle of the latest such trials the cluster's next start. That is where their search had come to.
func (b *budgetSearch) follow(c *cluster, params space.Params) {
	const latest = 40
	if params == nil {
		return
	}
	c.foreign = append(c.foreign[max(len(c.foreign)-latest+1, 0):], params)
	if middle := b.meanOf(c.foreign); middle != nil {
		c.queue = []queued{{params: middle}}
	}
}

// meanOf returns the middle of some configurations, or nil if that is forbidden.
func (b *budgetSearch) meanOf(configurations []space.Params) space.Params {
	var points []space.Point
	for _, params := range configurations {
		points = append(points, b.space.Locate(params))
	}
	if mean, allowed := b.space.At(b.space.Mean(points).Filled(b.space.Middle())); allowed {
		return mean
	}
	return nil
}
