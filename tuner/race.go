package tuner

import (
	"context"
	"slices"

	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/solver"
)

const (
	firstStage = 8
	// A challenger is dropped once it trails by this many standard errors. The
	// margin is small: another proposal is cheaper than certainty about this one.
	dropMargin = 0.4
)

// race runs a trial's plan on ever more of the sample, paired with its rival,
// until it trails or the sample is used up. It returns the plan's value in each
// run if it went the whole way.
func (t *tuning) race(ctx context.Context, trial *Trial, s sample, rival *contender) ([]float64, error) {
	against, err := rival.measured(ctx, t, s)
	if err != nil {
		return nil, err
	}
	size := len(s.runs)
	// Trials start at different runs, so none of these decides every race.
	offset := int(derive(t.Seed, "offset", trial.Number) % uint64(size))
	order := s.all()
	order = slices.Concat(order[offset:], order[:offset])

	plan, values := t.space.Plan(trial.Params), make([]float64, size)
	var differences []float64
	for target := max(firstStage, size/8); trial.Runs < size; target *= 2 {
		runs := order[trial.Runs:min(target, size)]
		measured, schedules, err := t.measure(ctx, s, plan, runs)
		if err != nil {
			return nil, err
		}
		for i, run := range runs {
			values[run], differences = measured[i], append(differences, measured[i]-against[run])
		}
		difference := stats.Of(differences)
		trial.Runs, trial.Schedules = len(differences), trial.Schedules+schedules
		trial.Difference, trial.Value = difference.Mean, stats.Of(against).Mean+difference.Mean
		if trial.Runs < size && difference.Mean > dropMargin*difference.SE() {
			trial.State = Pruned
			return nil, nil
		}
	}
	trial.State = Complete
	return values, nil
}

// measure returns the percentage above the lower bound in each run, and the
// number of schedules built.
func (t *tuning) measure(ctx context.Context, s sample, plan solver.Plan, runs []int) (values []float64, schedules int64, err error) {
	outcomes, err := measurer{t.Evaluator, t.clock.add}.outcomes(ctx, s, plan, runs)
	for i, outcome := range outcomes {
		values = append(values, stats.Percent(outcome.Makespan, s.project(runs[i]).lowerBound))
		schedules += int64(outcome.Schedules)
	}
	return values, schedules, err
}
