package history

import (
	"context"
	"slices"
)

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
func (r *Runner) Compare(ctx context.Context, runs []Run, least int, contenders ...Contender) (_ Table, err error) {
	jobsOn := func(runs []Run) (jobs []Job) {
		for _, run := range runs {
			for _, contender := range contenders {
				jobs = append(jobs, contender.JobOn(run))
			}
		}
		return jobs
	}
	var outcomes []Outcome
	made := 0
	for made < len(runs) {
		rest := runs[made:]
		count := r.Affordable(len(rest), func(step int) []Job { return jobsOn(rest[step : step+1]) }, r.Left())
		if count == 0 && made < least && r.CanOverdraw(len(contenders)) {
			count = 1
		}
		if count == 0 {
			break
		}
		wave, err := r.Run(ctx, jobsOn(rest[:count]))
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, wave...)
		made += count
	}
	if slices.ContainsFunc(outcomes, isLate) {
		if outcomes, err = r.run(ctx, jobsOn(runs[:made]), r.IsLast); err != nil {
			return nil, err
		}
	}
	return tableOf(runs[:made], outcomes), nil
}

func isLate(o Outcome) bool { return o.IsLate }

// tableOf takes the outcomes run by run, and leaves out the runs of which one is late.
func tableOf(runs []Run, outcomes []Outcome) (table Table) {
	for i, run := range runs {
		columns := len(outcomes) / len(runs)
		own := outcomes[i*columns:][:columns]
		if slices.ContainsFunc(own, isLate) {
			continue
		}
		row := Row{Instance: run.Instance}
		for _, outcome := range own {
			row.Costs = append(row.Costs, outcome.Value())
			row.Figures = append(row.Figures, outcome.Figures)
		}
		table = append(table, row)
	}
	return table
}
