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

// Row describes one row of a policy's table in words.
type Row struct {
	Class  string `json:"class"`
	Budget string `json:"budget"`
	When   string `json:"projects"` // the conditions on the project
	Alpha  string `json:"alpha"`
	Passes string `json:"passes"` // in the order of their cycle
	Elite  string `json:"elite"`
	// Learned has the weights of the learned rules, which the passes name as L1, L2 and so on.
	Learned string `json:"learned"`
}

// Rows describes each row of a valid policy's Table.
func (p *Policy) Rows() (rows []Row) {
	table := p.Table()
	for i, region := range table {
		row := describe(region)
		row.When = orOtherwise(row.When, table, i)
		rows = append(rows, row)
	}
	return rows
}

// orOtherwise rewords a row without conditions if it has only what the earlier ones leave.
func orOtherwise(when string, table []Region, i int) string {
	if when == unconditional && slices.ContainsFunc(table[:i], table[i].Overlaps) {
		return "otherwise"
	}
	return when
}

// describe leaves out the iterations that the row's budgets are too small for.
func describe(region Region) Row {
	plan := region.Class.Plan
	iterations := int(min(max(region.Limit(Budget).Max, 1), math.MaxInt32))
	passes := slices.Clone(plan.Passes[:min(len(plan.Passes), iterations)])
	isGreedy := plan.Greedy >= iterations || slices.Equal(plan.Alpha.Knots, []solver.Alpha{solver.Alpha(math.Inf(1))})
	for i := range passes {
		passes[i] = inEffect(passes[i], isGreedy, iterations)
	}
	row := Row{
		Class: region.Class.Name, Budget: region.conditions(Budget), When: region.conditions(FeatureNames()...),
		Alpha: describeCourse(plan.Alpha), Passes: describePasses(passes),
	}
	switch {
	case isGreedy:
		row.Alpha = "∞"
	case plan.Greedy > 0:
		row.Alpha = fmt.Sprintf("%d × ∞, then %s", plan.Greedy, row.Alpha)
	}
	if plan.Elite != nil {
		row.Elite = describeElite(plan.Elite)
		passes = slices.Concat(passes, plan.Elite.Passes)
	}
	row.Learned = describeLearned(plan, passes)
	return row
}

// inEffect drops what cannot act: a weighting where nothing is drawn, and justification where no pass is left for it.
func inEffect(pass solver.Pass, isGreedy bool, budget int) solver.Pass {
	if isGreedy && pass.Weighting != solver.RAS {
		pass.Weighting = ""
		pass.AlphaFactor = 0
	}
	if budget == 1 {
		pass.Justify, pass.Rejustify = 0, 0
		pass.HeavyFirst = false
	}
	return pass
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

// describeElite leaves out the settings that are zero.
func describeElite(e *solver.Elite) string {
	words := fmt.Sprintf("after %.3g%%: %s; α %s, pool %s → %s",
		100*e.WarmUp, describePasses(e.Passes), describeCourse(e.Alpha), number(e.Pool), number(e.FinalPool))
	for _, setting := range []struct {
		name  string
		value float64
	}{
		{"growth", e.Growth}, {"window", e.Window}, {"focus", float64(e.Focus)}, {"same way", e.SameWay},
		{"shake", e.Shake}, {"twin", e.Twin}, {"repeat", e.Repeat}, {"polish", float64(e.Polish)},
	} {
		if setting.value != 0 {
			words += ", " + setting.name + " " + number(setting.value)
		}
	}
	return words
}

// describePasses gives a cycle in its order. What holds for all passes, or for all of a scheme, stands once at the end.
func describePasses(passes []solver.Pass) string {
	var names, shared []string
	for _, pass := range passes {
		var own []string
		for _, detail := range passDetails(pass) {
			switch {
			case !isShared(detail, pass.Scheme, passes):
				own = append(own, detail)
			case !slices.Contains(shared, detail):
				shared = append(shared, detail)
			}
		}
		name := passName(pass)
		if own != nil {
			name += " (" + strings.Join(own, ", ") + ")"
		}
		names = append(names, name)
	}
	words := strings.Join(withRepeats(names), ", ")
	if shared != nil {
		words += "; " + strings.Join(shared, ", ")
	}
	return words
}

func isShared(detail string, scheme solver.Scheme, passes []solver.Pass) bool {
	namesScheme := strings.HasPrefix(detail, string(scheme))
	return !slices.ContainsFunc(passes, func(pass solver.Pass) bool {
		isMeant := !namesScheme || pass.Scheme == scheme
		return isMeant && !slices.Contains(passDetails(pass), detail)
	})
}

// withRepeats writes equal neighbours once, with their number.
func withRepeats(names []string) (runs []string) {
	for len(names) > 0 {
		count := 1
		for count < len(names) && names[count] == names[0] {
			count++
		}
		if count == 1 {
			runs = append(runs, names[0])
		} else {
			runs = append(runs, fmt.Sprintf("%d× %s", count, names[0]))
		}
		names = names[count:]
	}
	return runs
}

func passName(pass solver.Pass) string {
	arrows := map[solver.Direction]string{solver.Forward: "FW ", solver.Backward: "BW ", solver.Bidirectional: "BI "}
	name := fmt.Sprintf("%s%s %s", arrows[pass.Direction], pass.Scheme, pass.Rule)
	if pass.Learned > 0 {
		name += fmt.Sprint("+L", pass.Learned)
	}
	return name
}

func passDetails(pass solver.Pass) (details []string) {
	if pass.Weighting != "" {
		details = append(details, describeWeighting(pass))
	}
	if pass.Justify+pass.Rejustify > 0 {
		details = append(details, describeJustification(pass))
	}
	if pass.HeavyFirst {
		details = append(details, "heavy first")
	}
	if pass.Sorted {
		details = append(details, "serial sorted")
	}
	if pass.AlphaFactor != 0 {
		details = append(details, fmt.Sprintf("%s α × %s", pass.Scheme, number(pass.AlphaFactor)))
	}
	return details
}

func describeWeighting(pass solver.Pass) string {
	name := strings.ToUpper(string(pass.Weighting))
	switch {
	case pass.Weighting == solver.RBRS:
		return name + " ε " + number(pass.Epsilon)
	case pass.Weighting == solver.MRBRS:
		return name + "/" + number(pass.Delta)
	case pass.Weighting == solver.BRSAVT && pass.M != 0:
		return name + " M " + number(pass.M)
	}
	return name
}

func describeJustification(pass solver.Pass) string {
	words := fmt.Sprint("justify ", pass.Justify)
	if pass.Rejustify > 0 {
		words += fmt.Sprint("–", pass.Justify+pass.Rejustify)
	}
	if pass.Tolerance > 0 {
		words += fmt.Sprintf(" within %.3g%%", 100*pass.Tolerance)
	}
	return words
}

// describeLearned lists the learned rules of some passes.
func describeLearned(plan solver.Plan, passes []solver.Pass) string {
	weights := map[int]string{}
	for _, pass := range passes {
		if pass.Learned > 0 {
			weights[pass.Learned] = describeWeights(plan, pass)
		}
	}
	var rules []string
	for _, learned := range slices.Sorted(maps.Keys(weights)) {
		rules = append(rules, fmt.Sprintf("L%d: %s", learned, weights[learned]))
	}
	return strings.Join(rules, "; ")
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
