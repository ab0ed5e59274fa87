package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/policy"
)

// Span is some budgets, both ends included. To is 0 if there is no end.
type Span struct {
	From int `json:"from"`
	To   int `json:"to,omitempty"`
}

// Reach lists the budgets at which some projects take a class that is not a shipped one.
func Reach(p *policy.Policy) (spans []Span) {
	if !viewOfPolicy(p).hasBudgets() {
		return nil
	}
	var limits []policy.Range
	for _, region := range p.Regions() {
		limit, isLimited := region.Limits[policy.Budget]
		if !isLimited {
			limit.Max = math.Inf(1)
		}
		if !region.Class.IsShipped() {
			limits = append(limits, policy.Range{Min: math.Floor(max(limit.Min, 0)), Max: math.Floor(limit.Max)})
		}
	}
	slices.SortFunc(limits, func(a, b policy.Range) int { return cmp.Compare(a.Min, b.Min) })
	end := math.Inf(-1)
	for _, limit := range limits {
		if limit.Min > end {
			spans = append(spans, Span{From: int(limit.Min) + 1})
		}
		end = max(end, limit.Max)
		spans[len(spans)-1].To = int(end)
		if math.IsInf(end, 1) {
			spans[len(spans)-1].To = 0
		}
	}
	return spans
}

func inWords(spans []Span) string {
	var parts []string
	for _, span := range spans {
		switch span.To {
		case 0:
			parts = append(parts, fmt.Sprintf("from %d up", span.From))
		case span.From:
			parts = append(parts, fmt.Sprint("of ", span.From))
		default:
			parts = append(parts, fmt.Sprintf("from %d to %d", span.From, span.To))
		}
	}
	return "budgets " + strings.Join(parts, " and ")
}
