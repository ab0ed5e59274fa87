package policy

import (
	"fmt"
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
	When   string `json:"projects"` // the conditions on the project
	Alpha  string `json:"alpha"`
	Passes string `json:"passes"`
	Elite  string `json:"elite"`
}

// Rows describes a valid policy, leaf by leaf.
func (p *Policy) Rows() []Row {
	var rows []Row
	for _, region := range p.Regions() {
		rows = append(rows, describe(region))
	}
	return rows
}

func describe(region Region) Row {
	plan := region.Class.Plan
	row := Row{
		Class: region.Class.Name, Budget: region.conditions(Budget), When: region.conditions(FeatureNames()...),
		Alpha: describeCourse(plan.Alpha), Passes: describePasses(plan.Passes),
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
	if pass.Learned > 0 {
		details = append(details, "learned rule")
	}
	if pass.Sorted {
		details = append(details, "sorted if serial")
	}
	if pass.HeavyFirst {
		details = append(details, "heavy first")
	}
	if pass.AlphaFactor != 0 {
		details = append(details, fmt.Sprintf("%s α × %s", pass.Scheme, number(pass.AlphaFactor)))
	}
	return details
}

// describeWeights lists the weights of a pass's learned rule as term=weight.
func describeWeights(plan solver.Plan, pass solver.Pass) string {
	var terms []string
	if pass.Learned > 0 {
		for term, weight := range plan.Learned[pass.Learned-1] {
			terms = append(terms, fmt.Sprint(term, "=", weight))
		}
	}
	slices.Sort(terms)
	return strings.Join(terms, " ")
}
