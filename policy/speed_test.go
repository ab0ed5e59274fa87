package policy_test

import (
	"path"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// BenchmarkShipped times whole solves, with all that a plan does between passes.
func BenchmarkShipped(b *testing.B) {
	const budget = 1000
	for _, file := range []string{"psplib/j30.sm.zip", "psplib/j60.sm.zip", "psplib/j120.sm.zip", "families/rg300.zip"} {
		set, _, _ := strings.Cut(path.Base(file), ".")
		instances := fixture.Load(b, file).Instances
		for _, space := range []string{"paper", "justified", "full"} {
			b.Run(set+"/"+space, func(b *testing.B) {
				shipped := fixture.Must(policy.Shipped(space))
				var problems []*solver.Problem
				var plans []solver.Plan
				for i, in := range instances {
					if i%10 == 0 {
						problems, plans = append(problems, fixture.Must(solver.Prepare(in))), append(plans, shipped.Lookup(features.Of(in), budget).Plan)
					}
				}
				schedules := 0
				for replicate := 0; b.Loop(); replicate++ {
					for i, problem := range problems {
						schedules += fixture.Must(problem.Solve(b.Context(), plans[i], solver.Options{Budget: budget, Replicate: replicate})).Schedules
					}
				}
				b.ReportMetric(float64(schedules)/b.Elapsed().Seconds(), "schedules/s")
			})
		}
	}
}
