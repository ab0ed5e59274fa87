package search

import (
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
)

// The stages, as the ledger names them.
const (
	SearchStage      = "search"
	ConvergenceStage = "convergence"
	RaceStage        = "race"
	ClassesStage     = "classes"
	GuardStage       = "guard"
	ReachStage       = "reach"
	ScoreStage       = "score"
	AblationStage    = "ablation"
)

// Contender is one column of a comparison.
type Contender struct {
	Method string
	Choice Choice
}

// comparison runs contenders on a sample, or on as much of it as a share of the allowance pays for.
type comparison struct {
	stage      string
	sample     Sample
	contenders []Contender
	share      float64
}

// compare returns a row for each run that it has made.
func (s *Study) compare(ctx context.Context, c comparison) (Table, error) {
	var table Table
	until := s.account.spent + min(c.share, s.account.left())
	for len(table) < len(c.sample.Runs) {
		rest := c.sample.part(len(table), len(c.sample.Runs))
		count := s.affordable(rest, c.contenders, until-s.account.spent)
		if count == 0 {
			break
		}
		wave := rest.part(0, count)
		columns, err := measureAll(ctx, wave, c.contenders, func(method string) runner { return s.recorded(s.closingLabel(c.stage, method)) })
		if err != nil {
			return nil, err
		}
		for _, column := range columns {
			s.account.charge(column)
			s.account.notePrices(column)
		}
		table = append(table, tableOf(wave, columns)...)
	}
	return table, nil
}

// affordable counts the first runs of a sample that a share pays for. If the price of a run is
// only a guess it counts half of them, so that the rest can be judged by what they cost.
func (s *Study) affordable(sample Sample, contenders []Contender, share float64) (count int) {
	if s.traits.Allowance.isUnlimited() {
		return len(sample.Runs)
	}
	planned := map[string]bool{}
	for ; count < len(sample.Runs); count++ {
		single := Batch(sample.part(count, count+1))
		for _, contender := range contenders {
			algorithm := contender.Choice(single.Runs[0].Instance)
			if algorithm == nil {
				continue
			}
			if key := algorithm.Key(single); !s.account.charged[key] && !planned[key] {
				planned[key] = true
				share -= s.account.priceOf(algorithm)
			}
		}
		if share < -tolerance {
			break
		}
	}
	if s.traits.Allowance.Seconds > 0 {
		return min((count+1)/2, s.Width*s.Width)
	}
	return count
}

// measured is an outcome, with the entry of the ledger that has it.
type measured struct {
	Outcome
	algorithm Algorithm // nil if the run was left out
	key       string    // empty if it is not recorded
}

// runner makes the runs of a batch.
type runner func(context.Context, Algorithm, Batch) ([]measured, error)

func unrecorded(ctx context.Context, algorithm Algorithm, batch Batch) ([]measured, error) {
	outcomes, err := algorithm.Run(ctx, batch)
	results := make([]measured, len(outcomes))
	for i, outcome := range outcomes {
		results[i] = measured{Outcome: outcome, algorithm: algorithm}
	}
	return results, err
}

// Measure runs some choices side by side, outside any study.
func (s Sample) Measure(ctx context.Context, choices ...Choice) (Table, error) {
	var contenders []Contender
	for _, choice := range choices {
		contenders = append(contenders, Contender{Choice: choice})
	}
	columns, err := measureAll(ctx, s, contenders, func(string) runner { return unrecorded })
	return tableOf(s, columns), err
}

// measureAll gives each algorithm of each contender one batch, with the runs that are its own.
func measureAll(ctx context.Context, sample Sample, contenders []Contender, runnerOf func(method string) runner) ([][]measured, error) {
	group, ctx := errgroup.WithContext(ctx)
	columns := make([][]measured, len(contenders))
	for c, contender := range contenders {
		columns[c] = make([]measured, len(sample.Runs))
		positions := map[Algorithm][]int{}
		for i, run := range sample.Runs {
			if algorithm := contender.Choice(run.Instance); algorithm != nil {
				positions[algorithm] = append(positions[algorithm], i)
			}
		}
		for algorithm, own := range positions {
			group.Go(func() error {
				batch := Batch{Budget: sample.Budget, Seed: sample.Seed}
				for _, i := range own {
					batch.Runs = append(batch.Runs, sample.Runs[i])
				}
				results, err := runnerOf(contender.Method)(ctx, algorithm, batch)
				for i, result := range results {
					columns[c][own[i]] = result
				}
				return err
			})
		}
	}
	return columns, group.Wait()
}

func tableOf(sample Sample, columns [][]measured) Table {
	table := make(Table, len(sample.Runs))
	for i, run := range sample.Runs {
		table[i] = Row{run.Instance, slices.Repeat([]float64{math.NaN()}, len(columns))}
		for c, column := range columns {
			if column[i].algorithm != nil {
				table[i].Costs[c] = column[i].cost()
			}
		}
	}
	return table
}
