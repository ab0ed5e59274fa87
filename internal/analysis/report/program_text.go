package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/policy"
)

func (programView) headline(p *policy.Policy) []string {
	record := p.Provenance
	lines := programVerdicts(p)
	if record.Unproved != nil && record.HeldOut == nil && record.Training > 1 {
		lines = append(lines, fmt.Sprintf("The study could not test the gain of %s. It chose what measured best, judged on its %d instances only.",
			strings.Join(record.Unproved, ", "), record.Training+record.Validation))
	}
	if record.Failures+record.Timeouts+record.Capped > 0 {
		lines = append(lines, lostRuns(record))
	}
	if record.Asynchronous {
		lines = append(lines, "The study was asynchronous, so its result depends on timing, and the same seed need not repeat it.")
	}
	return lines
}

func lostRuns(record *policy.Provenance) string {
	percent := func(count int) float64 { return 100 * float64(count) / float64(max(record.Schedules, 1)) }
	return fmt.Sprintf("Of the study's %d runs, %d failed or were rejected (%.1f %%), %d got capped (%.1f %%), and %d used all their time (%.1f %%).",
		record.Schedules, record.Failures, percent(record.Failures), record.Capped, percent(record.Capped), record.Timeouts, percent(record.Timeouts))
}

func programVerdicts(p *policy.Policy) (lines []string) {
	record := p.Provenance
	isDefault := len(p.Classes) == 1 && p.Classes[0].Name == policy.DefaultClass
	switch {
	case isDefault && hasRefusedAGain(p):
		return []string{"No challenger passed the acceptance test, so the default configuration is kept everywhere."}
	case isDefault:
		return []string{"No gain over the default configuration was found, so it is kept everywhere."}
	case record.HeldOut == nil && record.Training == 1:
		return []string{"With no instance to hold out, there is no held-out score; compare measures the result again."}
	case record.HeldOut == nil:
		return []string{"Too few instances or runs were left for testing, so there is no held-out score."}
	}
	tuned := record.HeldOut[0]
	for _, rival := range [][2]string{{policy.DefaultClass, "the default configuration"}, {"previous", "the previous version"}} {
		for _, s := range record.HeldOut {
			if s.Method == rival[0] {
				lines = append(lines, fmt.Sprintf("On %d held-out instances the policy %s %s. %s", s.Instances, verdictOn(p, tuned, s), rival[1], figures(tuned, s)))
			}
		}
	}
	if !slices.ContainsFunc(record.HeldOut, func(s policy.Score) bool { return s.Method == policy.DefaultClass }) {
		lines = append(lines, "No default configuration is given (a scenario's configurationsFile, or a function's default), "+
			"so there is none to compare with or to fall back on.")
	}
	if tuned.Rejected > 0 {
		lines = append(lines, fmt.Sprintf("The policy's run failed or was rejected on %d held-out instances, which its mean cost leaves out.", tuned.Rejected))
	}
	return lines
}

func (programView) gainOver(p *policy.Policy, rival string, scores []policy.Score) string {
	tuned := p.Provenance.HeldOut[0]
	if !hasMean(tuned) || !hasMean(scores[0]) {
		return "cannot be compared with " + rival + ", since one of the two gave no cost"
	}
	costs := table.Readable(tuned.Deviation.Mean, scores[0].Deviation.Mean)
	words := fmt.Sprintf("has a mean cost of %v, against %v for %s", costs[0], costs[1], rival)
	if cells := changeCells(tuned, scores[0]); cells[1] != nil {
		words += fmt.Sprintf(": a change of %v %% (95 %% interval %v to %v)", cells...)
	}
	return words
}

func verdictOn(p *policy.Policy, tuned, rival policy.Score) string {
	switch {
	case rival.IsClearGain():
		return "is better than"
	case rival.IsClearLoss():
		return "is worse than"
	case hasMean(rival) && hasMean(tuned) && worseBy(p, tuned.Deviation.Mean, rival.Deviation.Mean) < 0:
		return "measures better, though not significantly, than"
	}
	return "shows no clear gain over"
}

func hasMean(s policy.Score) bool { return s.Rejected < s.Instances || s.Instances == 0 }

// figures gives the plain change of the mean, which is what people quote.
func figures(tuned, rival policy.Score) string {
	if !hasMean(rival) || !hasMean(tuned) {
		return "One of the two gave no cost on any."
	}
	words := fmt.Sprintf("Its mean cost is %v against %v", table.Readable(tuned.Deviation.Mean, rival.Deviation.Mean)...)
	if cells := changeCells(tuned, rival); cells[1] != nil {
		words += fmt.Sprintf(", a change of %v %% (95 %% interval %v to %v)", cells...)
	} else if cells[0] != nil {
		words += fmt.Sprintf(", a change of %v %%", cells[0])
	}
	if rival.Rejected+tuned.Rejected > 0 {
		words += "; each mean leaves out its own failed instances, and the change those of both"
	}
	if rival.Speedup != nil {
		words += fmt.Sprintf(". Speed-up in penalised mean time: %s. Timeouts: %d against %d", interval(*rival.Speedup), tuned.Timeouts, rival.Timeouts)
	}
	return words + "."
}

// changeCells returns the change in percent with its interval. An earlier release has stored no interval.
func changeCells(tuned, rival policy.Score) []any {
	switch was := rival.Deviation.Mean; {
	case rival.Change != nil:
		return table.Readable(rival.Change.Mean, rival.Change.Low, rival.Change.High)
	case was != 0 && hasMean(tuned):
		return table.Readable(100*(tuned.Deviation.Mean-was)/math.Abs(was), nil, nil)
	}
	return make([]any, 3)
}

func (programView) scoreCaption(p *policy.Policy) string {
	const change = " on held-out instances, with 95 % intervals. The change is that of the mean, in % of the other method's."
	if p.Provenance.Reference == policy.TimeReference {
		return "Penalised mean time" + change
	}
	return "Mean cost" + change
}

// scores takes each tuned score with its rivals' after it, and puts the changes on the tuned row.
func (programView) scores(p *policy.Policy, scores []policy.Score) *table.Table {
	t := table.New("method", "cost", "low", "high")
	var costs []any
	for _, s := range scores {
		costs = append(costs, s.Deviation.Mean, s.Deviation.Low, s.Deviation.High)
		if !hasMean(s) {
			clear(costs[len(costs)-3:])
		}
	}
	for i, cells := range slices.Collect(slices.Chunk(table.Readable(costs...), 3)) {
		t.Add(slices.Concat([]any{scores[i].Method}, cells)...)
	}
	for _, method := range []string{policy.DefaultClass, "previous"} {
		addChanges(t, scores, method)
	}
	t.Header = append(t.Header, "instances", "seeds", "failed", "timeouts")
	for i, s := range scores {
		t.Rows[i] = append(t.Rows[i], s.Instances, s.Seeds, s.Rejected, s.Timeouts)
	}
	if p.Provenance.Reference != policy.TimeReference {
		t.Drop("timeouts")
	}
	return t
}

// addChanges adds three columns for a rival, if the scores have it.
func addChanges(t *table.Table, scores []policy.Score, method string) {
	if !slices.ContainsFunc(scores, func(s policy.Score) bool { return s.Method == method }) {
		return
	}
	t.Header = append(t.Header, "%_change_from_"+method, "low", "high")
	for i, s := range scores {
		cells := make([]any, 3)
		at := slices.IndexFunc(scores, func(other policy.Score) bool { return other.Method == method && other.Set == s.Set })
		if s.Method == "tuned" && at >= 0 {
			cells = changeCells(s, scores[at])
		}
		t.Rows[i] = append(t.Rows[i], cells...)
	}
}

// programRecords has each figure on its rival's row, as the JSON does.
func programRecords(p *policy.Policy) *table.Table {
	scores := p.Provenance.HeldOut
	t := ScoreTable(scores)
	t.Drop("budget")
	t.Header[1] = "cost"
	t.Header = append(t.Header, "difference", "speedup", "timeouts", "change")
	for i, s := range scores {
		t.Rows[i] = append(t.Rows[i], meanOf(s.Difference), meanOf(s.Speedup), s.Timeouts, meanOf(s.Change))
	}
	if p.Provenance.Reference != policy.TimeReference {
		t.Drop("speedup")
		t.Drop("timeouts")
	}
	return t
}

func meanOf(e *policy.Estimate) any {
	if e == nil {
		return nil
	}
	return table.Readable(e.Mean)[0]
}

func (programView) inBrief(class policy.Class) string { return text.CommandLine(class.Args) }

func (programView) classes(p *policy.Policy) *table.Table { return table.Of(p.ProgramRows()) }
