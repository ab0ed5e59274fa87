package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
)

// restrictions returns those of a policy's study as flags, or "".
func restrictions(p *policy.Policy) string {
	if p.Provenance == nil {
		return ""
	}
	return strings.Join(policy.Restrictions(p.Provenance.Set, p.Provenance.Ranges), " ")
}

// Method says what a reader needs to repeat the tuning, in paragraphs.
func (s *Study) Method() []string {
	if s.policy == nil {
		return nil
	}
	record := s.policy.Provenance
	split := fmt.Sprintf("%d training, %d validation and %d test instances", record.Training, record.Validation, record.Test)
	var paragraphs []string
	if s.run.MadeBy == "" {
		paragraphs = []string{fmt.Sprintf("An earlier release made this run, with seed %d and %s.", record.Seed, split)}
	} else {
		paragraphs = []string{fmt.Sprintf("We tuned with rcptune %s (seed %d, proposer %s), on %s. "+
			"The search made %d trials on the training instances, and a race on common instances and seeds chose among its finalists. "+
			"The test instances served only for the scores. There all methods had the same instances and seeds, each instance's "+
			"runs were averaged, and the intervals are 95 %% t-intervals over the instances, paired for the gains.",
			s.run.MadeBy, record.Seed, cmp.Or(record.Proposer, search.Auto), split, record.Trials)}
	}
	if flags := restrictions(s.policy); flags != "" {
		paragraphs = append(paragraphs, "The tuned policy and its baseline keep to "+flags+".")
	}
	if s.run.Command != "" {
		paragraphs = append(paragraphs, "To repeat it: "+s.run.Command)
	}
	return append(paragraphs, fmt.Sprintf("The commands instances and results, with --run %d, list the split and the runs behind the scores.", s.run.Run))
}
