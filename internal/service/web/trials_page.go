package web

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/service/daemon"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

const trialsPerPage = 50

type trialsView struct {
	Run          store.Run
	Trials       []tuner.Trial
	Budget, Page int
	Sort         string
	Descending   bool
	More         bool
}

// Parameters names the columns.
func (v trialsView) Parameters() []string { return report.TrialParameters(v.Trials) }

// trialLine is a trial with its numbers as they are shown.
type trialLine struct {
	tuner.Trial
	ValueCell, DifferenceCell any
	Reason                    string
}

// Lines returns the rows of the table.
func (v trialsView) Lines() (lines []trialLine) {
	values, differences := report.TrialNumbers(v.Trials)
	for i, trial := range v.Trials {
		lines = append(lines, trialLine{trial, values[i], differences[i], report.FailureInBrief(trial)})
	}
	return lines
}

// Values says what a trial's value means.
func (v trialsView) Values() string { return report.TrialValues(v.Run) }

// Budgets lists those that the reader can choose among.
func (v trialsView) Budgets() []int { return report.Budgets(v.Run) }

// Link returns the query of a page with the same order.
func (v trialsView) Link(budget, page int) string {
	order := "up"
	if v.Descending {
		order = "down"
	}
	return fmt.Sprintf("?run=%d&budget=%d&sort=%s&order=%s&page=%d", v.Run.Run, budget, v.Sort, order, page)
}

// SortBy returns the query that sorts by a column, or reverses its order.
func (v trialsView) SortBy(column string) string {
	v.Sort, v.Descending = column, column == v.Sort && !v.Descending
	return v.Link(v.Budget, 1)
}

// Arrow marks the column that the trials are sorted by.
func (v trialsView) Arrow(column string) string {
	if column != v.Sort {
		return ""
	} else if v.Descending {
		return " ↓"
	}
	return " ↑"
}

func (s *server) trialsPage(c call) (err error) {
	query := c.URL.Query()
	v := trialsView{Sort: cmp.Or(query.Get("sort"), "number"), Descending: query.Get("order") != "up"}
	which, errRun := c.tuningNumber()
	var errBudget, errPage error
	v.Budget, errBudget = number("budget", query.Get("budget"), 0, 0, math.MaxInt32)
	v.Page, errPage = number("page", query.Get("page"), 1, 1, math.MaxInt32/trialsPerPage)
	if !slices.Contains([]string{"number", "value", "difference", "runs"}, v.Sort) {
		err = fmt.Errorf("%w sort: give number, value, difference or runs", daemon.ErrInvalid)
	}
	if err := errors.Join(err, errRun, errBudget, errPage); err != nil {
		return err
	}
	if v.Run, err = s.Store.Run(c.Context(), c.name, which); err != nil {
		return err
	}
	trials, err := s.Store.Trials(v.Run.ID).Sorted(c.Context(), v.Budget, v.Sort, v.Descending, (v.Page-1)*trialsPerPage, trialsPerPage+1)
	if err != nil {
		return err
	}
	v.Trials, v.More = trials[:min(len(trials), trialsPerPage)], len(trials) > trialsPerPage
	return render(c.w, "trials.html", v)
}
