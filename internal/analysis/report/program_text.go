package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

func (programView) headline(p *policy.Policy) []string {
	record := p.Provenance
	lines := programVerdicts(p)
	if record.Unproved != nil {
		lines = append(lines, fmt.Sprintf("The study could not prove the gain of %s. It chose what measured best, judged on its %d training and %d validation instances only.",
			strings.Join(record.Unproved, ", "), record.Training, record.Validation))
	}
	if record.Failures+record.Timeouts > 0 {
		lines = append(lines, fmt.Sprintf("Of the study's runs, %d failed or were rejected, and %d used all their time.", record.Failures, record.Timeouts))
	}
	return lines
}

func programVerdicts(p *policy.Policy) (lines []string) {
	record := p.Provenance
	if len(p.Classes) == 1 && p.Classes[0].Name == policy.DefaultClass {
		return []string{"No gain over the default configuration was found, so it is kept everywhere."}
	} else if record.HeldOut == nil {
		return []string{"Too few instances or runs were left for testing, so there is no held-out score."}
	}
	for _, rival := range [][2]string{{policy.DefaultClass, "the default configuration"}, {"previous", "the previous version"}} {
		for _, s := range scoresOf(record, rival[0]) {
			lead, level := *s.Gain, 0.0
			figures := fmt.Sprintf("Gain in %%, with its 95 %% interval: %s.", interval(lead))
			if s.Speedup != nil {
				lead, level = *s.Speedup, 1
				figures = fmt.Sprintf("Speed-up in penalised mean time, with its 95 %% interval: %s. Timeouts: %d against %d.", interval(lead), record.HeldOut[0].Timeouts, s.Timeouts)
			}
			verdict := "shows no clear gain over"
			if lead.Low > level {
				verdict = "is better than"
			} else if lead.High < level {
				verdict = "is worse than"
			}
			lines = append(lines, fmt.Sprintf("On %d held-out instances the policy %s %s. %s", s.Instances, verdict, rival[1], figures))
		}
	}
	if !slices.ContainsFunc(record.HeldOut, func(s policy.Score) bool { return s.Method == policy.DefaultClass }) {
		lines = append(lines, "No default configuration is given (a scenario's configurationsFile), so there is none to compare with or to fall back on.")
	}
	if rejected := record.HeldOut[0].Rejected; rejected > 0 {
		lines = append(lines, fmt.Sprintf("The policy's run failed or was rejected on %d held-out instances, which its mean cost leaves out.", rejected))
	}
	return lines
}

func (programView) heldOut(p *policy.Policy) (_ *table.Table, caption string) {
	const leads = "The gain is the tuned policy's lead in % of each instance's own cost, and the difference is that in cost."
	scores := p.Provenance.HeldOut
	t := ScoreTable(scores)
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
	if isTimed {
		return t, "Penalised mean time on held-out instances, with 95 % intervals. " + leads
	}
	return t, "Mean cost on held-out instances, with 95 % intervals. " + leads
}

func meanOf(e *policy.Estimate) any {
	if e == nil {
		return nil
	}
	return table.Fixed(e.Mean, 3)
}

func (programView) classes(p *policy.Policy) *table.Table { return table.Of(p.ProgramRows()) }
