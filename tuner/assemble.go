package tuner

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// assemble lays the rows that the search has chosen over the baseline's. It also returns those that have found room.
func (t *tuning) assemble(rows []rangedRow) (_ *policy.Policy, kept []rangedRow) {
	rows, older := t.makeRoom(rows)
	p := t.join(rows, older).Into(t.target.Frame())
	p.Name = t.Name
	t.describe(p.Provenance)
	t.target.Finish(p)
	return p, rows
}

func (t *tuning) join(rows []rangedRow, older target.Table) (whole target.Table) {
	for _, row := range rows {
		whole = append(whole, t.tableOf(row)...)
	}
	return append(whole, older...)
}

// tableOf has several rows if the finalist is an earlier policy.
func (t *tuning) tableOf(row rangedRow) (table target.Table) {
	if params := row.Finalist.Params; params != nil {
		table = target.Table{{Class: new(t.target.Class(params))}}
	} else {
		_, competitors := t.target.Tables()
		table = competitors[row.Finalist.Competitor]
	}
	return table.Where(slices.Concat(row.Scope, row.Conditions)).Within(policy.Budget, policy.Range{Min: row.above, Max: row.upTo})
}

// makeRoom keeps re-tunings from growing the table past MaxClasses own rows at any budget. No instance of the
// study may lose its plan untested. So older rows go only if they serve none, and after those, new rows are left out.
func (t *tuning) makeRoom(rows []rangedRow) (_ []rangedRow, older target.Table) {
	older, _ = t.target.Tables()
	limit := t.MaxClasses
	if older != nil {
		_, before := fullestBudget(older)
		limit = max(limit, before) // an earlier tuning may have had a higher one
	}
	for older != nil && len(rows) > 0 {
		whole := t.join(rows, older)
		budget, count := fullestBudget(whole)
		if count <= limit {
			break
		}
		firstOlder := len(whole) - len(older)
		if at := t.oldestIdle(whole, firstOlder, budget); at >= 0 {
			t.Warn(fmt.Sprintf("the table is full, so the earlier row for %v is dropped; it serves none of the study's instances", whole[at]))
			older = slices.Delete(slices.Clone(older), at-firstOlder, at-firstOlder+1)
			continue
		}
		at := narrowestAt(rows, budget)
		t.search.Withdraw(rows[at].Row, rows[at].budget, fmt.Sprintf("the table has no room for it among its %d classes", limit))
		rows = slices.Delete(slices.Clone(rows), at, at+1)
	}
	return rows, older
}

// fullestBudget returns one at which a table has the most rows of its own, and their number.
func fullestBudget(whole target.Table) (fullest, most int) {
	shown := target.Table(whole.Into(new(policy.Policy)).Table())
	for _, budget := range shown.Budgets() {
		count := 0
		for i, row := range shown {
			if row.Class.IsOwn() && shown.Reaches(i, budget) {
				count++
			}
		}
		if count > most {
			fullest, most = budget, count
		}
	}
	return fullest, most
}

// oldestIdle returns the lowest own row from some position on that is at a budget, and that no
// instance takes at the study's budgets. It is −1 if there is none.
func (t *tuning) oldestIdle(whole target.Table, from, budget int) int {
	roles := t.target.Traits().Instances
	isTaken := make([]bool, len(whole))
	for _, in := range slices.Concat(roles[search.Training], roles[search.Validation]) {
		for _, own := range t.Budgets {
			values := map[string]float64{policy.Budget: float64(own)}
			maps.Copy(values, in.Features)
			isTaken[slices.IndexFunc(whole, func(row policy.Region) bool { return row.Holds(values) })] = true
		}
	}
	for i := len(whole) - 1; i >= from; i-- {
		row := whole[i]
		isIdle := row.Class.IsOwn() && !isTaken[i] && whole.Reaches(i, budget)
		if isIdle && slices.Concat(whole[:i], whole[i+1:]).Covers(row) {
			return i
		}
	}
	return -1
}

// narrowestAt returns the row at a budget that has the fewest validation instances, or else the first.
func narrowestAt(rows []rangedRow, budget int) int {
	isAt := func(row rangedRow) bool { return row.above < float64(budget) && float64(budget) <= row.upTo }
	at := max(slices.IndexFunc(rows, isAt), 0)
	for i, row := range rows {
		if isAt(row) && len(row.Validation) < len(rows[at].Validation) {
			at = i
		}
	}
	return at
}
