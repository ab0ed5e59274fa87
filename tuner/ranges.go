package tuner

import (
	"context"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/accept"
)

// A class that was tuned for 100 passes is also tested at 30, 300, 1,000 and so on, and is used for
// as long as it passes. Between two tuned budgets that both have classes, each takes the nearer half.
const (
	// Two steps make a factor of ten.
	rangeStep = 3.1622776601683795
	mostSteps = 6
	// A test may take stepShare of the search's work, and rangeShare is about what all of them take.
	stepShare  = 0.05
	rangeShare = 0.25
	// More runs than mostStepRuns tell nothing more.
	mostStepRuns = 2000
)

// rangedRow is a row with the budget that it was tuned for, and those that it serves.
type rangedRow struct {
	search.Row
	budget      int
	above, upTo float64
}

// withRanges lists the rows of all budgets.
func (t *tuning) withRanges(ctx context.Context, result search.Result) (rows []rangedRow, _ error) {
	for i, b := range result.Budgets {
		lower, upper := result.Budgets[:i], result.Budgets[i+1:]
		lower = slices.Clone(lower)
		slices.Reverse(lower)
		for _, row := range b.Rows {
			above, err := t.endOfRange(ctx, row, b, lower, 1/rangeStep)
			if err != nil {
				return nil, err
			}
			upTo, err := t.endOfRange(ctx, row, b, upper, rangeStep)
			if err != nil {
				return nil, err
			}
			rows = append(rows, rangedRow{row, b.Budget, above, upTo})
		}
	}
	return rows, nil
}

// endOfRange goes from a row's budget in one direction, in which other tuned budgets lie, the nearest first.
func (t *tuning) endOfRange(ctx context.Context, row search.Row, own search.BudgetResult, others []search.BudgetResult, step float64) (float64, error) {
	border := math.Inf(int(math.Copysign(1, step-1)))
	if at := slices.IndexFunc(others, func(other search.BudgetResult) bool { return other.Rows != nil }); at >= 0 {
		border = math.Floor(math.Sqrt(float64(own.Budget) * float64(others[at].Budget)))
	}
	baseline, _ := t.target.Tables()
	hasNeighbour := len(others) > 0 && others[0].Rows != nil
	if baseline == nil || hasNeighbour || !t.target.HasBudgets() {
		return border, nil
	}
	isPast := func(budget float64) bool { return (budget > border) == (step > 1) }
	passed := float64(own.Budget)
	for range mostSteps {
		next := max(math.Round(passed*step), 1)
		if next == passed || isPast(next) {
			return border, nil
		}
		if passes, err := t.passesAt(ctx, row, own, int(next)); err != nil {
			return 0, err
		} else if !passes {
			break
		}
		passed = next
	}
	if end := math.Floor(passed * math.Sqrt(step)); end >= 1 && !isPast(end) {
		return end, nil
	}
	return border, nil
}

// passesAt is false where the study cannot afford the test.
func (t *tuning) passesAt(ctx context.Context, row search.Row, own search.BudgetResult, budget int) (bool, error) {
	work := stepShare * float64(own.Runs) * float64(own.Budget) / float64(len(own.Rows))
	runs := min(int(work/float64(2*budget)), mostStepRuns)
	if runs < accept.LeastInstances {
		return false, nil
	}
	kept, err := t.search.Retest(ctx, []search.Row{row}, budget, runs)
	return kept != nil, err
}
