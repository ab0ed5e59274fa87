package policy

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/solver"
)

// Row describes one leaf of a policy in words.
type Row struct {
	Class  string `json:"class"`
	Budget string `json:"budget"`
	When   string `json:"when"` // the conditions on the project
	Alpha  string `json:"alpha"`
	Passes string `json:"passes"`
	Elite  string `json:"elite,omitempty"`
}

// Rows describes a valid policy, leaf by leaf.
func (p *Policy) Rows() []Row {
	var rows []Row
	var walk func(*Node, map[string]Range)
	walk = func(node *Node, limits map[string]Range) {
		if node.Class != "" {
			rows = append(rows, describe(p.class(node.Class), limits))
			return
		}
		known, ok := limits[node.Feature]
		if !ok {
			known = Range{math.Inf(-1), math.Inf(1)}
		}
		low, high := maps.Clone(limits), maps.Clone(limits)
		low[node.Feature], high[node.Feature] = Range{known.Min, min(known.Max, node.Threshold)}, Range{max(known.Min, node.Threshold), known.Max}
		walk(node.Low, low)
		walk(node.High, high)
	}
	walk(p.Tree, map[string]Range{})
	return rows
}

func describe(class *Class, limits map[string]Range) Row {
	plan := class.Plan
	row := Row{Class: class.Name, Budget: "any", When: "any", Alpha: describeCourse(plan.Alpha), Passes: describePasses(plan.Passes)}
	if limit, ok := limits[Budget]; ok {
		row.Budget = condition("Z", limit)
	}
	var conditions []string
	for _, name := range FeatureNames() {
		if limit, ok := limits[name]; ok && len(name) == 2 {
			conditions = append(conditions, condition(strings.ToUpper(name), limit))
		} else if ok {
			conditions = append(conditions, condition(name, limit))
		}
	}
	if conditions != nil {
		row.When = strings.Join(conditions, ", ")
	}
	if plan.Greedy > 0 {
		row.Alpha = fmt.Sprintf("%d × ∞, then %s", plan.Greedy, row.Alpha)
	}
	if e := plan.Elite; e != nil {
		row.Elite = fmt.Sprintf("after %.0f%%: α %s, pool %s → %s, window %s; %s", 100*e.WarmUp,
			describeCourse(e.Alpha), number(e.Pool), number(e.FinalPool), number(e.Window), describePasses(e.Passes))
	}
	return row
}

func condition(name string, limit Range) string {
	exact := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	switch {
	case math.IsInf(limit.Min, -1):
		return name + " ≤ " + exact(limit.Max)
	case math.IsInf(limit.Max, 1):
		return name + " > " + exact(limit.Min)
	}
	return exact(limit.Min) + " < " + name + " ≤ " + exact(limit.Max)
}

func number(value float64) string {
	if math.IsInf(value, 1) {
		return "∞"
	}
	return strconv.FormatFloat(math.Round(value*1e4)/1e4, 'f', -1, 64)
}

func describeCourse(course solver.Course) string {
	var knots []string
	for _, knot := range course.Knots {
		knots = append(knots, number(float64(knot)))
	}
	return strings.Join(knots, " → ")
}

// describePasses gives the mix of a cycle, commonest first, and not its order.
func describePasses(passes []solver.Pass) string {
	arrows := map[solver.Direction]string{solver.Forward: "FW ", solver.Backward: "BW ", solver.Bidirectional: "BI "}
	counts := map[string]int{}
	var kinds, details []string
	for _, pass := range passes {
		kind := fmt.Sprintf("%s%s %s", arrows[pass.Direction], pass.Scheme, pass.Rule)
		if counts[kind]++; counts[kind] == 1 {
			kinds = append(kinds, kind)
		}
		for _, detail := range passDetails(pass) {
			if !slices.Contains(details, detail) {
				details = append(details, detail)
			}
		}
	}
	slices.SortStableFunc(kinds, func(a, b string) int { return counts[b] - counts[a] })
	if len(kinds) > 1 {
		for i, kind := range kinds {
			kinds[i] = fmt.Sprintf("%d× %s", counts[kind], kind)
		}
	}
	return strings.Join(kinds, ", ") + "; " + strings.Join(details, ", ")
}

func passDetails(pass solver.Pass) []string {
	details := []string{strings.ToUpper(string(pass.Weighting))}
	switch pass.Weighting {
	case solver.RBRS:
		details[0] += " ε " + number(pass.Epsilon)
	case solver.MRBRS:
		details[0] += "/" + number(pass.Delta)
	}
	if pass.Rejustify > 0 {
		details = append(details, fmt.Sprintf("justify %d–%d", pass.Justify, pass.Justify+pass.Rejustify))
	} else if pass.Justify > 0 {
		details = append(details, fmt.Sprintf("justify %d", pass.Justify))
	}
	if pass.Tolerance > 0 {
		details[len(details)-1] += fmt.Sprintf(" within %.3g%%", 100*pass.Tolerance)
	}
	if pass.AlphaFactor != 0 {
		details = append(details, fmt.Sprintf("%s α × %s", pass.Scheme, number(pass.AlphaFactor)))
	}
	return details
}
