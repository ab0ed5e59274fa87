package store_test

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// free is an objective that costs nothing.
type free struct{}

func (free) Evaluate(_ context.Context, batch tuner.Batch) ([]tuner.Outcome, error) {
	outcomes := make([]tuner.Outcome, len(batch.Runs))
	for i := range outcomes {
		outcomes[i].Makespan = 1000 + (int(100*batch.Plan.Alpha.At(0.5))+i)%50
	}
	return outcomes, nil
}

// BenchmarkTrialCost times the sampler and SQLite over one long study in the
// space full, and reports the 100 trials before each mark.
func BenchmarkTrialCost(b *testing.B) {
	instances := fixture.Tight(0, 200)
	for b.Loop() {
		db, run := open(b, sqliteFile(b)), store.Run{Name: "cost"}
		fixture.OK(db.CreateRun(b.Context(), &run, instances))
		var since time.Time
		seen := 0
		study := tuner.Study{Instances: instances, Trials: 20_010, Storage: db.Trials(run.ID), Evaluator: free{}, Progress: func(p tuner.Progress) {
			if p.Trials == seen {
				return
			}
			switch seen = p.Trials; seen {
			case 100, 1900, 19_900:
				since = time.Now()
			case 200, 2000, 20_000:
				b.ReportMetric(time.Since(since).Seconds()*10, fmt.Sprintf("ms/trial@%d", seen))
				var memory runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&memory)
				b.ReportMetric(float64(memory.HeapAlloc)/1e6, fmt.Sprintf("heap-MB@%d", seen))
			}
		}}
		fixture.Must(study.Run(b.Context()))
	}
}
