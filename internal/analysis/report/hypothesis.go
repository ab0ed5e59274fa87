package report

import (
	"fmt"
	"strings"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// alphaAnswer says in one sentence whether α should change with the iteration, if the study could test that.
func alphaAnswer(record *policy.Provenance) []string {
	if record.Alpha == nil {
		return nil
	}
	var better, worse, figures []string
	for _, s := range record.Alpha {
		if s.Gain.Low > 0 {
			better = append(better, fmt.Sprint(s.Budget))
		} else if s.Gain.High < 0 {
			worse = append(worse, fmt.Sprint(s.Budget))
		}
		figures = append(figures, fmt.Sprint(interval(s.Gain), " at ", s.Budget))
	}
	verdict := "shows no clear gain over the best constant one"
	if better != nil {
		verdict = "beats the best constant one at " + budgets(better)
	} else if worse != nil {
		verdict = "is worse than the best constant one at " + budgets(worse)
	}
	return []string{fmt.Sprintf("Apart from the greedy start, a changing α %s: its gain in points is %s.", verdict, strings.Join(figures, "; "))}
}

const alphaCaption = "Should α change with the iteration? The gain of the best changing α over the best constant one, in points on held-out instances, " +
	"with 95 % intervals. The level is the constant as a multiple of the policy's own α, and the trend is the course's last α divided by its first. " +
	"Training instances chose both. Greedy first passes are the same on either side."

// alphaTable is nil if the study has not tested that.
func alphaTable(p *policy.Policy) *table.Table {
	if p.Provenance.Alpha == nil {
		return nil
	}
	t := table.New("budget", "level", "trend", "gain", "low", "high", "instances")
	for _, s := range p.Provenance.Alpha {
		t.Add(s.Budget, table.Fixed(s.Level, 1), table.Fixed(s.Trend, 2), table.Fixed(s.Gain.Mean, 3), table.Fixed(s.Gain.Low, 3), table.Fixed(s.Gain.High, 3), s.Instances)
	}
	return t
}
