package curves

import (
	"math"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// A plan with constant α gives, after z passes, what it gives with the budget z.
func TestCheckpointsAndAreaMatchSeparateRuns(t *testing.T) {
	const budget = 12
	subjects := fixture.Must(Prepare(fixture.Tight(0, 20)))
	job := Job{Policy: policy.Compound(), Budget: budget, Seeds: 2, Checkpoints: Checkpoints(budget)}
	curve, area := fixture.Must(new(Meter).Measure(t.Context(), subjects, job)), 0.0
	for job.Budget, job.Checkpoints = 1, nil; job.Budget <= budget; job.Budget++ {
		want := Mean(fixture.Must(new(Meter).Measure(t.Context(), subjects, job)).Final())
		if area += want / budget; job.Budget%5 == 0 && math.Abs(Mean(curve.At(job.Budget))-want) > 1e-9 {
			t.Errorf("after %d passes: got %g, want %g", job.Budget, Mean(curve.At(job.Budget)), want)
		}
	}
	if math.Abs(Mean(curve.Area())-area) > 1e-9 || area <= Mean(curve.Final()) {
		t.Errorf("area %g, want %g", Mean(curve.Area()), area)
	}
}

func TestEachRunGetsItsOwnShuffle(t *testing.T) {
	// The first pass is either greedy, and so known, or blind.
	p := policy.Compound()
	p.Classes[0].Plan.Alpha = solver.Course{Shape: solver.Steps, Knots: []solver.Alpha{solver.Alpha(math.Inf(1)), 0}}
	subjects, job := fixture.Must(Prepare(fixture.Tight(0, 100))), Job{Policy: p, Budget: 1, Seeds: 1}
	greedy := fixture.Must(new(Meter).Measure(t.Context(), subjects, job)).Final()
	job.Shuffle = true
	same := 0
	for i, value := range fixture.Must(new(Meter).Measure(t.Context(), subjects, job)).Final() {
		if value == greedy[i] {
			same++
		}
	}
	if same < 35 || same > 75 {
		t.Errorf("%d of 100 runs kept their result, want a little over half", same)
	}
}
