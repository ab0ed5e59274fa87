package tuner

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// Each tuning has projects of another size, which want another α, so each earns a row.
func TestTwentyRetuningsKeepTheTableWithinItsClasses(t *testing.T) {
	const most = 3
	var previous *policy.Policy
	for i := range 20 {
		var instances []*instance.Instance
		for seed := range uint64(50) {
			instances = append(instances, fixture.Must(instance.Generate(instance.Spec{Activities: 20 + 9*(i%7), NC: 1.5, RF: 0.75, RS: 0.2}, seed)))
		}
		s := Study{Settings: Settings{Space: "classic", Budgets: []int{1000}, MaxClasses: most, Seed: uint64(i)}, Instances: instances, Trials: 40, Previous: previous}
		s.Evaluator = landscape(instances, func(features.Features) float64 { return []float64{50, 0.4}[i%2] })
		learned := fixture.Must(s.Run(t.Context()))
		for _, budget := range []int{1, 100, 1000, 100_000} {
			own := map[string]bool{}
			for _, leaf := range learned.Regions() {
				if limit := leaf.Limit(policy.Budget); leaf.Class.IsOwn() && limit.Min < float64(budget) && float64(budget) <= limit.Max {
					own[leaf.Class.Name] = true
				}
			}
			if len(own) > most {
				t.Fatalf("tuning %d has %v", i+1, own)
			}
		}
		if previous != nil && changed(learned, previous, instances, 1000) < 45 {
			t.Fatalf("tuning %d has found no room: %v", i+1, learned.Rows())
		}
		previous = learned
	}
}

func TestAFullTableDropsNoRowThatServesTheStudysInstances(t *testing.T) {
	small, large := fixture.Tight(0, 100), larger(60)
	s := wantsHighAlpha(small, 100)
	s.MaxClasses = 1
	first := fixture.Must(s.Run(t.Context()))

	for _, in := range large {
		in.Set = "large"
	}
	both := slices.Concat(small, large)
	s.Instances, s.Previous = both, first
	s.Evaluator = byMiss(both, func(plan solver.Plan, f features.Features) float64 {
		if f.Activities == 70 {
			return 10 * min(math.Abs(math.Log(plan.Alpha.At(0.5)/0.4)), 1)
		}
		return 0.2 * math.Abs(math.Log(plan.Alpha.At(0.5)/50))
	})
	second, verdict, err := s.Tune(t.Context())
	fixture.OK(err)
	hasNoRoom := func(d policy.Decision) bool { return !d.Taken && strings.Contains(d.Reason, "no room") }
	if changed(first, second, both, 100) > 0 || verdict.Better || !slices.ContainsFunc(second.Provenance.Decisions, hasNoRoom) {
		t.Errorf("got %v after %+v", second.Rows()[:2], second.Provenance.Decisions)
	}
}

func TestATableFromNothingCanAlwaysBeReplaced(t *testing.T) {
	s := wantsHighAlpha(fixture.Tight(0, 100), 100)
	s.MaxClasses, s.FromNothing = 1, true
	s.Previous = fixture.Must(policy.Published("rbrs"))
	s.Previous.Space = "paper"
	if n := changed(fixture.Must(s.Run(t.Context())), s.Previous, s.Instances, 100); n < 100 {
		t.Errorf("only %d of 100 instances have a new plan", n)
	}
}
