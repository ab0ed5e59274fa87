package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

// ComparisonCaption says what ComparisonTable shows.
func ComparisonCaption(comparisons []tuner.Comparison) string {
	first := comparisons[0]
	return fmt.Sprintf("Mean cost, with 95 %% intervals (instances: %d, seeds: %d). The change, wins and losses are against %s.", first.Instances, first.Seeds, first.Name)
}

// ComparisonTable has a row for each candidate.
func ComparisonTable(comparisons []tuner.Comparison) *table.Table {
	t := table.New("name", "cost", "low", "high", "%_change", "change_low", "change_high", "wins", "losses", "verdict", "failed")
	var costs []any
	figures := make([]map[string]float64, len(comparisons))
	for i, c := range comparisons {
		costs = append(costs, table.Optional(c.Cost), table.Optional(c.Low), table.Optional(c.High))
		figures[i] = c.Figures
	}
	for i, own := range slices.Collect(slices.Chunk(table.Readable(costs...), 3)) {
		c := comparisons[i]
		against := []any{c.Wins, c.Losses, c.Verdict}
		if i == 0 {
			clear(against)
		}
		t.Add(slices.Concat([]any{c.Name}, own, table.Readable(cellsOf(c.Change)...), against, []any{c.Failed})...)
	}
	addFigures(t, figures)
	return t
}

func cellsOf(e *policy.Estimate) []any {
	if e == nil {
		return make([]any, 3)
	}
	return []any{e.Mean, e.Low, e.High}
}

// addFigures takes those of each row.
func addFigures(t *table.Table, figures []map[string]float64) {
	all := map[string]float64{}
	for _, own := range figures {
		maps.Copy(all, own)
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		t.Header = append(t.Header, name)
		var column []any
		for _, own := range figures {
			column = append(column, table.Entry(own, name))
		}
		for i, cell := range table.Readable(column...) {
			t.Rows[i] = append(t.Rows[i], cell)
		}
	}
}

// FigureTable has the other figures of each method, or is nil if there are none.
func FigureTable(byMethod map[string]map[string]float64) *table.Table {
	if len(byMethod) == 0 {
		return nil
	}
	t := &table.Table{Header: []string{"method"}, HasUsersNames: true}
	var figures []map[string]float64
	for _, method := range slices.Sorted(maps.Keys(byMethod)) {
		t.Add(method)
		figures = append(figures, byMethod[method])
	}
	addFigures(t, figures)
	return t
}

// AblationCaption says what AblationTable shows.
const AblationCaption = "Each row adds one change to those above it. The cost is the mean on the test instances, and the gain has its 95 % interval."

// AblationTable has a row for each step, and one for the default before each class's.
func AblationTable(path []tuner.AblationStep) *table.Table {
	const firstFigure, figureCount = 4, 4
	t := table.New("class", "parameter", "from", "to", "cost", "gain", "low", "high", "%_of_gain")
	for i, step := range path {
		if i == 0 || path[i-1].Class != step.Class {
			t.Add(step.Class, "(default)", nil, nil, table.Optional(step.Before), nil, nil, nil, nil)
		}
		var share any
		if step.Share != nil {
			share = table.Fixed(*step.Share, 0)
		}
		t.Add(slices.Concat([]any{step.Class, step.Parameter, step.From, step.To, table.Optional(step.Cost)}, cellsOf(step.Gain), []any{share})...)
	}
	var figures []any
	for _, row := range t.Rows {
		figures = append(figures, row[firstFigure:][:figureCount]...)
	}
	for i, own := range slices.Collect(slices.Chunk(table.Readable(figures...), figureCount)) {
		copy(t.Rows[i][firstFigure:], own)
	}
	if len(path) > 0 && path[0].Class == path[len(path)-1].Class {
		t.Drop("class")
	}
	return t
}
