package search

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/search/accept"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/race"
	"github.com/rcptune/rcptune/internal/stats"
)

// historyFor returns the study's history for single runs, and one that stores nothing for larger blocks.
func (b *budgetSearch) historyFor(blockSize int) *history.History {
	if blockSize == 1 {
		return b.study.history
	}
	return history.New()
}

func (p *pendingTrial) blockSize() int {
	if p.round != nil {
		return p.round.blockSize
	}
	return len(p.block.runs)
}

// hasStoredRuns tells whether the history has the trial's runs, and the trial more than their mean.
func (p *pendingTrial) hasStoredRuns() bool { return p.blockSize() == 1 }

func (p *pendingTrial) blocks() history.Blocks {
	b := p.search
	return history.Blocks{
		History: b.historyFor(p.blockSize()), Label: history.Label{Stage: history.SearchStage, Trial: new(p.trial.Number)},
		Budget: b.budget, Seed: b.study.Seed, Size: p.blockSize(), Made: b.study.meter(history.SearchStage, b.budget), Workers: b.study.traits.Workers,
	}
}

// jobs are those of a probe.
func (p *pendingTrial) jobs() (jobs []history.Job) {
	for _, run := range p.block.runs {
		jobs = append(jobs, history.Job{Algorithm: p.algorithm, Run: run, Bound: p.bound, IsRepeat: p.isRepeat})
	}
	return jobs
}

// measure makes a trial's runs or takes them from the history, and fills in its results.
func (p *pendingTrial) measure(ctx context.Context, onlyReplays bool) error {
	blocks := p.blocks()
	blocks.OnlyReplays = onlyReplays
	if p.round != nil {
		blocks.History = p.round.history
		return p.race(ctx, blocks)
	}
	return p.probe(ctx, blocks)
}

func (p *pendingTrial) probe(ctx context.Context, blocks history.Blocks) (err error) {
	jobs := p.jobs()
	if p.results, err = blocks.Make(ctx, jobs); err != nil {
		return err
	}
	p.trial.Runs = len(jobs)
	table := make(history.Table, len(jobs))
	for i, result := range p.results {
		if result.Failed {
			p.trial.State = Failed
			p.trial.Failure = result.Reason()
			return nil
		}
		p.trial.Work += result.Work
		table[i] = history.Row{Instance: jobs[i].Run.Instance, Costs: []float64{result.Cost}}
	}
	p.trial.State = Complete
	p.trial.Value = p.valueOf(table, 0)
	if p.level != nil {
		p.trial.Difference = p.search.study.traits.Excess(p.trial.Value, *p.level)
	}
	return nil
}

// valueOf estimates the mean cost on the whole cluster from a column of some runs.
func (p *pendingTrial) valueOf(table history.Table, column int) float64 {
	difficulties := p.search.difficulties
	costs, whole := table.Column(column), 0.0
	for i, r := range table {
		costs[i] -= difficulties[r.Instance]
	}
	for _, in := range p.cluster.instances {
		whole += difficulties[in]
	}
	return stats.Mean(costs) + whole/float64(len(p.cluster.instances))
}

// The columns of a trial's race.
const incumbent, challenger = 0, 1

// race runs a challenger on ever more of the round's runs, until it trails the incumbent or
// they are used up. It is complete only if it has won.
func (p *pendingTrial) race(ctx context.Context, blocks history.Blocks) error {
	runner := history.Unbounded(blocks)
	result, err := race.Race{
		Entrants: []race.Entrant{
			incumbent:  {Contender: history.Contender{Choice: history.Always(p.round.algorithm)}},
			challenger: {Contender: history.Contender{Choice: history.Always(p.algorithm)}},
		},
		Runs: p.round.runs, Runner: runner, FirstLook: firstLookBlocks * blocks.Size, IsDecided: trails,
	}.Run(ctx)
	if err != nil {
		return err
	}
	p.results = runner.Results()
	for _, own := range runner.OutcomesOf(p.algorithm) {
		p.trial.Runs++
		p.trial.Work += own.Work
	}
	p.judgeRace(result)
	return nil
}

// trails needs no certainty, since another proposal is cheaper than that.
func trails(table history.Table) bool {
	return len(table) > 0 && stats.Mean(table.Column(challenger)) >= stats.Mean(table.Column(incumbent))
}

func (p *pendingTrial) judgeRace(result race.Result) {
	winner, loser := result.Ranking[0], result.Ranking[1]
	hasOwnCosts := len(result.Table) > 0 && (winner.Entrant == challenger || loser.FailedOn == nil)
	if !hasOwnCosts {
		p.trial.State = Failed
		if at := slices.IndexFunc(p.results, func(r history.Result) bool { return r.Failed }); at >= 0 {
			p.trial.Failure = p.results[at].Reason()
		}
		return
	}
	p.trial.Value = p.valueOf(result.Table, challenger)
	if loser.FailedOn != nil {
		p.trial.State = Complete
		return
	}
	pairs := pairsOf(result.Table)
	verdict := accept.Judge(pairs)
	traits := p.search.study.traits
	isExact := traits.Deterministic && len(pairs) == len(p.cluster.instances)
	p.trial.Difference = traits.Excess(verdict.Challenger, verdict.Baseline)
	p.trial.State = Pruned
	if verdict.IsAccepted || isExact && winner.Entrant == challenger {
		p.trial.State = Complete
	}
}
