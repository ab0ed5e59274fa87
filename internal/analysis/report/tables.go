package report

import (
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// ScoreTable lists held-out scores with their intervals.
func ScoreTable(scores []policy.Score) *table.Table {
	t := table.New("budget", "method", "deviation", "low", "high", "gain", "gain_low", "gain_high", "instances", "seeds")
	cells := func(e *policy.Estimate) []any {
		if e == nil {
			return make([]any, 3)
		}
		return []any{table.Fixed(e.Mean, 3), table.Fixed(e.Low, 3), table.Fixed(e.High, 3)}
	}
	for _, s := range scores {
		row := append([]any{s.Budget, s.Method}, cells(&s.Deviation)...)
		t.Add(append(append(row, cells(s.Gain)...), s.Instances, s.Seeds)...)
	}
	return t
}
