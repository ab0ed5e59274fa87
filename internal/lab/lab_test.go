package lab

import (
	"math"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
)

// A plan with constant α gives, after z passes, what it gives with the budget z.
func TestCheckpointsAndAreaMatchSeparateRuns(t *testing.T) {
	const budget = 12
	subjects := fixture.Must(Prepare(fixture.Tight(0, 20)))
	job := Job{Policy: policy.Compound(), Budget: budget, Seeds: 2, Checkpoints: Checkpoints(budget)}
	curve, area := fixture.Must(new(Lab).Measure(t.Context(), subjects, job)), 0.0
	for job.Budget, job.Checkpoints = 1, nil; job.Budget <= budget; job.Budget++ {
		want := Mean(fixture.Must(new(Lab).Measure(t.Context(), subjects, job)).Final())
		if area += want / budget; job.Budget%5 == 0 && math.Abs(Mean(curve.At(job.Budget))-want) > 1e-9 {
			t.Errorf("after %d passes: got %g, want %g", job.Budget, Mean(curve.At(job.Budget)), want)
		}
	}
	if math.Abs(Mean(curve.Area())-area) > 1e-9 || area <= Mean(curve.Final()) {
		t.Errorf("area %g, want %g", Mean(curve.Area()), area)
	}
}
