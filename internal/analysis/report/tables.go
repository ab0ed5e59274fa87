package report

import (
	"fmt"
	"slices"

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

// HeldOutTable lists a tuned policy's scores.
func HeldOutTable(p *policy.Policy) *table.Table {
	scores := p.Provenance.HeldOut
	t := ScoreTable(scores)
	if !p.IsForProgram() {
		return t
	}
	t.Drop("budget")
	t.Header[1] = "cost"
	isTimed := p.Provenance.Reference == policy.TimeReference
	t.Header = append(t.Header, "difference")
	if isTimed {
		t.Header = append(t.Header, "speedup", "timeouts")
	}
	for i, s := range scores {
		t.Rows[i] = append(t.Rows[i], meanOf(s.Difference))
		if isTimed {
			t.Rows[i] = append(t.Rows[i], meanOf(s.Speedup), s.Timeouts)
		}
	}
	return t
}

func meanOf(e *policy.Estimate) any {
	if e == nil {
		return nil
	}
	return table.Fixed(e.Mean, 3)
}

// ScoreCaption says what HeldOutTable shows.
func ScoreCaption(p *policy.Policy) string {
	const leads = "The gain is the tuned policy's lead in % of each instance's own cost, and the difference is that in cost."
	if p.Provenance.Reference == policy.TimeReference {
		return "Penalised mean time on held-out instances, with 95 % intervals. " + leads
	} else if p.IsForProgram() {
		return "Mean cost on held-out instances, with 95 % intervals. " + leads
	}
	return fmt.Sprintf("Mean %% above the %s on held-out instances, with 95 %% intervals. The gain is the tuned policy's paired lead over the method.", p.Provenance.Reference)
}

// ablation returns a policy's steps. Earlier releases credit its classes even where it has one.
func ablation(p *policy.Policy) []policy.Score {
	return slices.DeleteFunc(slices.Clone(p.Provenance.Ablation), func(s policy.Score) bool {
		classes := 0
		for _, region := range p.Regions() {
			if _, reached := region.Intersect(policy.Region{Limits: map[string]policy.Range{policy.Budget: {Min: float64(s.Budget) - 0.001, Max: float64(s.Budget)}}}); reached {
				classes++
			}
		}
		return s.Gain == nil || s.Method == "+ classes" && classes < 2
	})
}

// PolicyTable describes a policy's own classes, and in one row what it keeps.
func PolicyTable(p *policy.Policy) *table.Table {
	if p.IsForProgram() {
		return table.Of(p.ProgramRows())
	}
	all := p.Rows()
	rows := slices.DeleteFunc(slices.Clone(all), func(row policy.Row) bool { return policy.Class{Name: row.Class}.IsShipped() })
	if len(rows) < len(all) {
		kept := "as in the shipped policy " + p.Space
		if flags := restrictions(p); flags != "" {
			kept = fmt.Sprintf("those of the shipped policy %s, changed to keep to %s", p.Space, flags)
		}
		rows = append(rows, policy.Row{Class: policy.ShippedPrefix + "*", Budget: "any other", When: "any other", Passes: kept})
	}
	return table.Of(rows)
}
