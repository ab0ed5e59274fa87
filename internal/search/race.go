package search

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/stats"
)

const (
	firstStage = 8
	// A challenger is dropped once it trails by this many standard errors. The
	// margin is small: another proposal is cheaper than certainty about this one.
	dropMargin = 0.4
)

// race runs a trial's configuration on ever more of the sample, paired with its rival,
// until it trails or the sample is used up. It returns the configuration's value in each
// run if it went the whole way.
func (t *Search) race(ctx context.Context, trial *Trial, s Sample, rival *incumbent) ([]float64, error) {
	against, err := rival.measured(ctx, t, s)
	if err != nil {
		return nil, err
	}
	size := len(s.runs)
	// Trials start at different runs, so none of these decides every race.
	offset := int(Derive(t.Seed, "offset", trial.Number) % uint64(size))
	order := s.all()
	order = slices.Concat(order[offset:], order[:offset])

	algorithm, values := t.Target.Configure(trial.Params), make([]float64, size)
	var differences []float64
	for target := max(firstStage, size/8); trial.Runs < size; target *= 2 {
		runs := order[trial.Runs:min(target, size)]
		measured, work, err := t.measure(ctx, s, algorithm, runs)
		if err != nil {
			return nil, err
		}
		for i, run := range runs {
			values[run], differences = measured[i], append(differences, measured[i]-against[run])
		}
		difference := stats.Of(differences)
		trial.Runs, trial.Work = len(differences), trial.Work+work
		trial.Difference, trial.Value = difference.Mean, stats.Of(against).Mean+difference.Mean
		if trial.Runs < size && difference.Mean > dropMargin*difference.SE() {
			trial.State = Pruned
			return nil, nil
		}
	}
	trial.State = Complete
	return values, nil
}

// measure returns the cost of each run, and the work that they took.
func (t *Search) measure(ctx context.Context, s Sample, algorithm Algorithm, runs []int) (costs []float64, work int64, err error) {
	outcomes, err := metered{algorithm, t.clock.add}.Run(ctx, s.batch(runs))
	for _, outcome := range outcomes {
		costs, work = append(costs, outcome.Cost), work+outcome.Work
	}
	return costs, work, err
}
