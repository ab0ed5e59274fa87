// Package mip writes a project as the 0–1 programme of Pritsker and Watters, in which
// x_j_t is 1 if activity j, counted from 1, finishes at time t.
package mip

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/dag"
)

// Beyond this size a file has hundreds of megabytes, and no solver gets past its root.
const mostCoefficients = 10_000_000

type model struct {
	*instance.Instance
	horizon          int
	earliest, latest []int // finishes
	out              bytes.Buffer
	terms            int // on the line
}

// LP returns the model in CPLEX's LP format. The horizon must be the makespan of some
// feasible schedule.
func LP(in *instance.Instance, horizon int) ([]byte, error) {
	m, graph, durations := &model{Instance: in, horizon: horizon}, dag.Graph(in.Successors()), in.Durations()
	heads, _ := graph.EarliestStarts(durations)
	tails, _ := graph.Reverse().EarliestStarts(durations)
	for j, duration := range durations {
		m.earliest, m.latest = append(m.earliest, heads[j]+duration), append(m.latest, horizon-tails[j])
	}
	if variables, coefficients := m.size(); coefficients > mostCoefficients {
		return nil, fmt.Errorf("the model would have %.0f variables and %.0f coefficients over %d periods, and more than %d are of no use; "+
			"use a coarser unit of time, or convert --to dzn for a CP solver", variables, coefficients, horizon, mostCoefficients)
	}
	fmt.Fprintf(&m.out, "\\ x_j_t is 1 if activity j finishes at time t.\nMinimize\n length: makespan\nSubject To\n horizon: makespan <= %d\n", horizon)
	for j := range in.Activities {
		m.row(fmt.Sprint("once_", j+1), "= 1", func() { m.sum(j, 0, horizon, func(int) int { return 1 }) })
		m.precedences(j)
	}
	for k := range in.Capacities {
		m.resource(k)
	}
	m.out.WriteString("General\n makespan\nBinary\n")
	for j := range in.Activities {
		for t := m.earliest[j]; t <= m.latest[j]; t++ {
			fmt.Fprintf(&m.out, " x_%d_%d\n", j+1, t)
		}
	}
	m.out.WriteString("End\n")
	return m.out.Bytes(), nil
}

// size counts in floats, which cannot overflow.
func (m *model) size() (variables, coefficients float64) {
	window := func(j int) float64 { return float64(m.latest[j] - m.earliest[j] + 1) }
	for j, activity := range m.Activities {
		variables, coefficients = variables+window(j), coefficients+2*window(j)
		for _, s := range activity.Successors {
			coefficients += window(j) + window(s)
		}
		for _, demand := range activity.Demands {
			coefficients += float64(min(demand, 1)*activity.Duration) * window(j)
		}
	}
	return variables, coefficients
}

func (m *model) row(name, relation string, terms func()) {
	fmt.Fprintf(&m.out, " %s:", name)
	m.terms = 0
	terms()
	fmt.Fprintf(&m.out, " %s\n", relation)
}

// sum writes an activity's variables for the finishes within a range.
func (m *model) sum(j, from, to int, coefficient func(t int) int) {
	for t := max(from, m.earliest[j]); t <= min(to, m.latest[j]); t++ {
		if m.terms++; m.terms%10 == 0 {
			m.out.WriteString("\n ") // readers limit the length of a line
		}
		sign, size := "+", coefficient(t)
		if size < 0 {
			sign, size = "-", -size
		}
		fmt.Fprintf(&m.out, " %s %d x_%d_%d", sign, size, j+1, t)
	}
}

func (m *model) precedences(j int) {
	finish := func() { m.sum(j, 0, m.horizon, func(t int) int { return -t }) }
	successors := slices.Compact(slices.Sorted(slices.Values(m.Activities[j].Successors)))
	for _, s := range successors {
		m.row(fmt.Sprintf("order_%d_%d", j+1, s+1), fmt.Sprint(">= ", m.Activities[s].Duration), func() {
			m.sum(s, 0, m.horizon, func(t int) int { return t })
			finish()
		})
	}
	if len(successors) == 0 {
		m.row(fmt.Sprint("end_", j+1), "+ makespan >= 0", finish)
	}
}

// resource writes a row for each period, from t − 1 to t, that could be overloaded.
func (m *model) resource(k int) {
	var changes [][2]int // of the most that could be needed
	for j, activity := range m.Activities {
		if activity.Duration > 0 {
			changes = append(changes, [2]int{m.earliest[j] - activity.Duration, activity.Demands[k]}, [2]int{m.latest[j], -activity.Demands[k]})
		}
	}
	slices.SortFunc(changes, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	for i, most := 0, 0; i+1 < len(changes); i++ {
		most += changes[i][1]
		for t := changes[i][0] + 1; most > m.Capacities[k] && t <= changes[i+1][0]; t++ {
			m.row(fmt.Sprintf("resource_%d_%d", k+1, t), fmt.Sprint("<= ", m.Capacities[k]), func() {
				for j, activity := range m.Activities {
					if activity.Demands[k] > 0 {
						m.sum(j, t, t+activity.Duration-1, func(int) int { return activity.Demands[k] })
					}
				}
			})
		}
	}
}

// Start returns a schedule as a MIP start: a name and a value on each line, as Gurobi and
// SCIP read it, or numbered, as CBC does.
func Start(in *instance.Instance, starts []int, makespan int, numbered bool) (file []byte) {
	lines := []string{fmt.Sprint("makespan ", makespan)}
	for j, activity := range in.Activities {
		lines = append(lines, fmt.Sprintf("x_%d_%d 1", j+1, starts[j]+activity.Duration))
	}
	for i, line := range lines {
		if numbered {
			file = fmt.Append(file, i, " ")
		}
		file = fmt.Appendln(file, line)
	}
	return file
}
