package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// Headline says in plain words whether tuning helped: first against the shipped
// policy, then against the previous version, and last against ASP and Compound.
func Headline(p *policy.Policy) []string {
	record := p.Provenance
	if record == nil {
		return nil
	}
	if p.IsForProgram() {
		return programHeadline(p)
	}
	kept := !slices.ContainsFunc(p.Classes, func(c policy.Class) bool { return !c.IsShipped() })
	shipped, lines := scoresOf(record, "shipped"), []string{}
	baseline := "the shipped policy"
	if restrictions(p) != "" {
		baseline += " under the same restrictions"
	}
	switch {
	case kept && !slices.ContainsFunc(shipped, differs):
		lines = append(lines, "No gain over "+baseline+" was found, so its plans are kept everywhere.")
	case record.HeldOut == nil:
		return []string{fmt.Sprintf("Only %d instances were held out, too few to say whether tuning helped.", record.Test)}
	case shipped == nil:
		lines = append(lines, "An earlier release made this policy, and did not compare it with the shipped one. Re-tune to find out whether it is better.")
	default:
		lines = append(lines, comparison(baseline, shipped)...)
	}
	if previous := scoresOf(record, "previous"); previous != nil {
		lines = append(lines, strings.Join(comparison("the previous version", previous), " "))
	}
	if published := slices.Concat(scoresOf(record, "asp"), scoresOf(record, "compound")); published != nil {
		wins := len(slices.DeleteFunc(slices.Clone(published), func(s policy.Score) bool { return s.Gain.Low <= 0 }))
		lines = append(lines, fmt.Sprintf("It is clearly ahead in %d of %d comparisons with ASP and Compound.", wins, len(published)))
	}
	return lines
}

func programHeadline(p *policy.Policy) []string {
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

func interval(e policy.Estimate) string {
	return fmt.Sprintf("%v (%v to %v)", table.Fixed(e.Mean, 3), table.Fixed(e.Low, 3), table.Fixed(e.High, 3))
}

func scoresOf(record *policy.Provenance, method string) (scores []policy.Score) {
	for _, score := range record.HeldOut {
		if score.Method == method && score.Gain != nil {
			scores = append(scores, score)
		}
	}
	return scores
}

// differs tells whether any run of the two policies ended differently.
func differs(s policy.Score) bool { return *s.Gain != policy.Estimate{} }

// comparison returns a verdict over all budgets, and the figures that it rests on.
func comparison(rival string, scores []policy.Score) []string {
	var better, worse, figures []string
	for _, s := range scores {
		budget := fmt.Sprint(s.Budget)
		if s.Gain.Low > 0 {
			better = append(better, budget)
		} else if s.Gain.High < 0 {
			worse = append(worse, budget)
		}
		if differs(s) {
			figures = append(figures, interval(*s.Gain)+" at "+budget)
		} else {
			figures = append(figures, "the same results at "+budget)
		}
	}
	var verdict string
	switch {
	case better != nil && worse != nil:
		verdict = fmt.Sprintf("is better than %s at %s, but worse at %s", rival, budgets(better), budgets(worse))
	case better != nil:
		verdict = fmt.Sprintf("is better than %s at %s", rival, budgets(better))
	case worse != nil:
		verdict = fmt.Sprintf("is worse than %s at %s", rival, budgets(worse))
	default:
		verdict = "shows no clear gain over " + rival
	}
	return []string{
		fmt.Sprintf("On held-out instances the policy %s.", verdict),
		fmt.Sprintf("Gain in points, with 95 %% intervals: %s.", strings.Join(figures, "; ")),
	}
}

func budgets(list []string) string {
	if last := len(list) - 1; last > 0 {
		return "budgets " + strings.Join(list[:last], ", ") + " and " + list[last]
	}
	return "budget " + list[0]
}

// Classes counts a policy's own classes, and says what it keeps.
func Classes(p *policy.Policy) string {
	own := len(slices.DeleteFunc(slices.Clone(p.Classes), policy.Class.IsShipped))
	switch own {
	case len(p.Classes):
		return fmt.Sprintf("Classes: %d.", own)
	case 0:
		return "Classes: none of its own."
	}
	return fmt.Sprintf("Classes: %d of its own; other projects and budgets keep the shipped plans.", own)
}
