package report

import (
	"context"
	"errors"

	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// speed times the policy beside the shipped one, on one core of this machine.
func (s *Study) speed(ctx context.Context) (Part, error) {
	if s.isRestricted() {
		return Part{}, nil
	}
	part := Part{
		Name: "speed", Heading: "Speed", Table: table.New("budget", "tuned", "shipped", "ratio"),
		Text: "Thousands of schedules a second, on one core of the machine that wrote this report, over up to 20 held-out instances.",
	}
	instances, errInstances := s.withRole(ctx, search.Test, 20)
	subjects, errSubjects := curves.Prepare(instances)
	shipped, errShipped := policy.Shipped(s.policy.Space)
	if err := errors.Join(errInstances, errSubjects, errShipped); err != nil || len(subjects) == 0 {
		return Part{}, err
	}
	for _, budget := range s.run.Settings.Budgets {
		rates, err := curves.Rates(ctx, subjects, budget, s.policy, shipped)
		if err != nil {
			return part, err
		}
		part.Table.Add(budget, table.Fixed(rates[0]/1000, 1), table.Fixed(rates[1]/1000, 1), table.Fixed(rates[0]/rates[1], 2))
	}
	return part, nil
}
