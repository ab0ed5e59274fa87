package curves

import (
	"cmp"
	"context"
	"time"

	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// Rates returns the schedules a second of each policy on one core. They take
// turns, so that a busy machine slows all alike.
func Rates(ctx context.Context, subjects []Subject, budget int, policies ...*policy.Policy) ([]float64, error) {
	const (
		least, most = 200 * time.Millisecond, 5 * time.Second // in all
		longestRun  = 200 * time.Millisecond
	)
	schedules, spent := make([]float64, len(policies)), make([]time.Duration, len(policies))
	for run, began := 0, time.Now(); time.Since(began) < least || run < len(subjects) && time.Since(began) < most; run++ {
		s := subjects[run%len(subjects)]
		// A first run readies what later ones share, and is not timed.
		for i, p := range policies {
			plan := p.Lookup(s.Features, budget).Plan
			_, errFirst := s.problem.Solve(ctx, plan, solver.Options{Budget: 2})
			start := time.Now()
			result, err := s.problem.Solve(ctx, plan, solver.Options{Budget: budget, Time: longestRun, Replicate: run})
			if err := cmp.Or(errFirst, err); err != nil {
				return nil, err
			}
			schedules[i], spent[i] = schedules[i]+float64(result.Schedules), spent[i]+time.Since(start)
		}
	}
	for i := range schedules {
		schedules[i] /= max(spent[i].Seconds(), 1e-9)
	}
	return schedules, nil
}
