package policy_test

import (
	"math/rand/v2"
	"path"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

func everyTenth(b *testing.B, file string) (instances []*instance.Instance) {
	for i, in := range fixture.Load(b, file).Instances {
		if i%10 == 0 {
			instances = append(instances, in)
		}
	}
	return instances
}

func timeSolves(b *testing.B, space string, instances []*instance.Instance) {
	const budget = 1000
	shipped := fixture.Must(policy.Shipped(space))
	var problems []*solver.Problem
	var plans []solver.Plan
	for _, in := range instances {
		problems = append(problems, fixture.Must(solver.Prepare(in)))
		plans = append(plans, shipped.Lookup(features.Of(in), budget).Plan)
	}
	schedules := 0
	for replicate := 0; b.Loop(); replicate++ {
		for i, problem := range problems {
			schedules += fixture.Must(problem.Solve(b.Context(), plans[i], solver.Options{Budget: budget, Replicate: replicate})).Schedules
		}
	}
	b.ReportMetric(float64(schedules)/b.Elapsed().Seconds(), "schedules/s")
}

// BenchmarkShipped runs whole solves, with everything that a plan does between passes.
func BenchmarkShipped(b *testing.B) {
	for _, file := range []string{"psplib/j30.sm.zip", "psplib/j60.sm.zip", "psplib/j120.sm.zip", "families/rg300.zip"} {
		set, _, _ := strings.Cut(path.Base(file), ".")
		instances := everyTenth(b, file)
		for _, space := range []string{"paper", "justified", "full"} {
			b.Run(set+"/"+space, func(b *testing.B) { timeSolves(b, space, instances) })
		}
	}
}

// stretch multiplies an amount, and lowers it at random so that no common factor is left.
func stretch(amount, factor int, rng *rand.Rand) int {
	if amount == 0 {
		return 0
	}
	return amount*factor - rng.IntN(factor)
}

func longer(factor int) func(*instance.Instance, *rand.Rand) {
	return func(in *instance.Instance, rng *rand.Rand) {
		for j := range in.Activities {
			in.Activities[j].Duration = stretch(in.Activities[j].Duration, factor, rng)
		}
	}
}

// BenchmarkRealProjects runs J120 with one change, as real projects have it.
func BenchmarkRealProjects(b *testing.B) {
	for _, variant := range []struct {
		name   string
		change func(*instance.Instance, *rand.Rand)
	}{
		{"plain", func(*instance.Instance, *rand.Rand) {}},
		{"one-long-activity", func(in *instance.Instance, _ *rand.Rand) { in.Activities[60].Duration = 40 }},
		{"durations-to-60", longer(6)},
		{"durations-to-600", longer(60)},
		{"capacities-in-thousands", func(in *instance.Instance, rng *rand.Rand) {
			const factor = 100
			for k := range in.Capacities {
				in.Capacities[k] *= factor
				for _, activity := range in.Activities {
					activity.Demands[k] = stretch(activity.Demands[k], factor, rng)
				}
			}
		}},
	} {
		instances, rng := everyTenth(b, "psplib/j120.sm.zip"), rand.New(rand.NewPCG(1, 0))
		for _, in := range instances {
			variant.change(in, rng)
		}
		b.Run(variant.name, func(b *testing.B) { timeSolves(b, "full", instances) })
	}
}
