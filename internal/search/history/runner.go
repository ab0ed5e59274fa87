package history

import (
	"context"
	"math"
)

// Runner makes the runs of one stage, within a share of an account. It is not safe for concurrent use.
type Runner struct {
	blocks  Blocks
	account *Account
	until   float64 // the account's spending at which the share is used up

	results     []Result
	byAlgorithm map[Algorithm][]Outcome
	paid        map[Algorithm]float64
	wave        int // the most runs of each contender in the next wave, under a limit on time
}

// firstWave is small, since a contender may be far slower than the runs so far.
const firstWave = 2

// NewRunner returns one that may spend a share of an account.
func NewRunner(blocks Blocks, account *Account, share float64) *Runner {
	return &Runner{
		blocks: blocks, account: account, until: account.Spent + share, wave: firstWave,
		byAlgorithm: map[Algorithm][]Outcome{}, paid: map[Algorithm]float64{},
	}
}

// Unbounded returns one that pays from no budget.
func Unbounded(blocks Blocks) *Runner {
	return NewRunner(blocks, NewAccount(TuningBudget{}), math.Inf(1))
}

// Left is what remains of its share.
func (r *Runner) Left() float64 { return max(r.until-r.account.Spent, 0) }

// Results returns every run that it has made, for whoever pays for an unbounded one.
func (r *Runner) Results() []Result { return r.results }

// OutcomesOf returns those of one algorithm.
func (r *Runner) OutcomesOf(algorithm Algorithm) []Outcome { return r.byAlgorithm[algorithm] }

// Run makes some jobs. One that crashes is made once more, since a busy licence server or a full
// disk is nobody's fault. So a crash among the outcomes has happened twice.
func (r *Runner) Run(ctx context.Context, jobs []Job) ([]Outcome, error) {
	outcomes, err := r.runOnce(ctx, jobs)
	if err != nil {
		return nil, err
	}
	var repeats []Job
	var positions []int
	for i, job := range jobs {
		if outcomes[i].HasCrashed() && r.account.paysForRuns(len(repeats)+1) {
			job.IsRepeat = true
			repeats = append(repeats, job)
			positions = append(positions, i)
		}
	}
	repeated, err := r.runOnce(ctx, repeats)
	for i, outcome := range repeated {
		outcomes[positions[i]] = outcome
	}
	return outcomes, err
}

func (r *Runner) runOnce(ctx context.Context, jobs []Job) ([]Outcome, error) {
	results, err := r.blocks.Make(ctx, jobs)
	if err != nil {
		return nil, err
	}
	r.account.Charge(results)
	r.results = append(r.results, results...)
	outcomes := make([]Outcome, len(results))
	for i, result := range results {
		outcomes[i] = result.Outcome
		algorithm := jobs[i].Algorithm
		r.byAlgorithm[algorithm] = append(r.byAlgorithm[algorithm], result.Outcome)
		r.paid[algorithm] += r.account.priceOf(result.Outcome)
	}
	return outcomes, nil
}

// CanOverdraw tells whether a few runs that a decision needs can be made beyond the share.
func (r *Runner) CanOverdraw(runs int) bool { return r.account.paysForRuns(runs) }

// Affordable counts how many of some steps, each a few jobs, a share pays for. Under a limit on
// time a price is only a guess. It then counts a few, so that the rest is judged by what those cost.
func (r *Runner) Affordable(steps int, jobsOf func(step int) []Job, share float64) (count int) {
	if r.account.IsUnlimited() {
		return steps
	}
	planned := map[string]bool{}
	runs := 0
	for ; count < steps; count++ {
		for _, job := range jobsOf(count) {
			if !r.isPaidFor(job, planned) {
				share -= r.priceOf(job.Algorithm)
				runs++
			}
		}
		if share < -Tolerance || !r.account.paysForRuns(runs) {
			break
		}
	}
	if r.account.Seconds > 0 && runs > 0 {
		count = min((count+1)/2, r.wave)
		r.wave = max(r.wave, 2*count)
	}
	return count
}

// isPaidFor knows only single runs, since a larger block's key depends on its other runs.
func (r *Runner) isPaidFor(job Job, planned map[string]bool) bool {
	if r.blocks.Size > 1 {
		return false
	}
	key := keyOf(job.Algorithm, r.blocks.batch(job, []Run{job.Run}))
	wasPlanned := planned[key]
	planned[key] = true
	return wasPlanned || r.account.charged[receipt{key: key}]
}

// priceOf leaves room for the repeats of as many crashes as there have been so far.
func (r *Runner) priceOf(algorithm Algorithm) float64 {
	price := r.account.Mean()
	if runs := len(r.byAlgorithm[algorithm]); runs > 0 {
		price = r.paid[algorithm] / float64(runs)
	}
	tally := r.account.Tally
	return price * (1 + float64(tally.Failures)/float64(max(tally.Runs, 1)))
}

// Contender is one column of a comparison.
type Contender struct {
	Method string
	Choice Choice
}

// JobOn returns its job for a run.
func (c Contender) JobOn(run Run) Job {
	return Job{Method: c.Method, Algorithm: c.Choice(run.Instance), Run: run}
}

// Compare runs all contenders on as many of some runs as its share pays for. It makes the least
// of them in any case, unless that would break a limit on the number of runs.
func (r *Runner) Compare(ctx context.Context, runs []Run, least int, contenders ...Contender) (table Table, _ error) {
	for len(table) < len(runs) {
		rest := runs[len(table):]
		jobsOf := func(step int) (jobs []Job) {
			for _, contender := range contenders {
				jobs = append(jobs, contender.JobOn(rest[step]))
			}
			return jobs
		}
		count := r.Affordable(len(rest), jobsOf, r.Left())
		if count == 0 && len(table) < least && r.CanOverdraw(len(contenders)) {
			count = 1
		}
		if count == 0 {
			break
		}
		var jobs []Job
		for step := range count {
			jobs = append(jobs, jobsOf(step)...)
		}
		outcomes, err := r.Run(ctx, jobs)
		if err != nil {
			return nil, err
		}
		table = append(table, tableOf(rest[:count], outcomes)...)
	}
	return table, nil
}

// tableOf takes the outcomes run by run.
func tableOf(runs []Run, outcomes []Outcome) Table {
	columns := len(outcomes) / len(runs)
	table := make(Table, len(runs))
	for i, run := range runs {
		table[i].Instance = run.Instance
		for _, outcome := range outcomes[i*columns:][:columns] {
			table[i].Costs = append(table[i].Costs, outcome.Value())
		}
	}
	return table
}
