package report

import (
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// Headline says in plain words whether tuning helped.
func Headline(p *policy.Policy) []string {
	if p.Provenance == nil {
		return nil
	}
	return viewOfPolicy(p).headline(p)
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

// Classes counts a policy's own classes, and says what it keeps.
func Classes(p *policy.Policy) string {
	own := len(slices.DeleteFunc(slices.Clone(p.Classes), policy.Class.IsShipped))
	switch own {
	case len(p.Classes):
		return fmt.Sprintf("Classes: %d.", own)
	case 0:
		return "Classes: none of its own."
	}
	return fmt.Sprintf("Classes: %d of its own, for %s; other projects and budgets keep the shipped plans.", own, inWords(Reach(p)))
}
