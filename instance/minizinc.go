package instance

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	dznComment    = regexp.MustCompile(`%[^\n]*|(?s:/\*.*?\*/)`)
	dznAssignment = regexp.MustCompile(`([A-Za-z]\w*)\s*=([^;=]*)(;|$)`)
	dznSet        = regexp.MustCompile(`\{[^{}]*\}|\d+\s*\.\.\s*\d+`)
)

// dznValue is the right-hand side of an assignment, and the line it starts on.
type dznValue struct {
	text string
	line int
}

// readMiniZinc reads the data of the MiniZinc benchmark suite's rcpsp model.
func readMiniZinc(source string) (*Instance, error) {
	values, err := dznValues(source)
	if err != nil {
		return nil, err
	}
	numbers := map[string][]int{}
	for _, name := range []string{"n_res", "n_tasks"} {
		value := values[name]
		count, err := wholeNumber(value.line, strings.TrimSpace(value.text), name)
		if err != nil {
			return nil, err
		}
		numbers[name] = []int{count}
	}
	n, resources := numbers["n_tasks"][0], numbers["n_res"][0]
	if err := checkSize(values["n_tasks"].line, n, resources); err != nil {
		return nil, err
	}
	for i, name := range []string{"rc", "d", "rr"} {
		if numbers[name], err = values[name].numbers(name, []int{resources, n, n * resources}[i]); err != nil {
			return nil, err
		}
	}
	in, at := &Instance{Capacities: numbers["rc"], Activities: make([]Activity, n)}, newOrigin()
	at.capacities = values["rc"].line
	for j := range in.Activities {
		activity := &in.Activities[j]
		activity.Duration, at.requests[j] = numbers["d"][j], values["rr"].line
		if activity.Duration < 0 || activity.Duration > maxValue {
			at.requests[j] = values["d"].line
		}
		for k := range resources {
			activity.Demands = append(activity.Demands, numbers["rr"][k*n+j])
		}
	}
	if err := values["suc"].successors(in, at); err != nil {
		return nil, err
	}
	return in, in.validate(at)
}

func dznValues(source string) (map[string]dznValue, error) {
	source = dznComment.ReplaceAllStringFunc(source, func(comment string) string {
		return strings.Repeat("\n", strings.Count(comment, "\n"))
	})
	known := []string{"n_res", "rc", "n_tasks", "d", "rr", "suc"}
	values := map[string]dznValue{}
	line, seen := 1, 0
	for _, match := range dznAssignment.FindAllStringSubmatchIndex(source, 100) {
		line, seen = line+strings.Count(source[seen:match[4]], "\n"), match[4]
		name := source[match[2]:match[3]]
		switch _, repeated := values[name]; {
		case name == "n_opt" || name == "modes" || name == "mdur":
			return nil, errorAt(line, "multi-mode projects are not supported")
		case name == "n_dc" || name == "dcons":
			return nil, errorAt(line, timeLagCause)
		case repeated:
			return nil, errorAt(line, "%s is assigned twice", name)
		case !slices.Contains(known, name):
			return nil, errorAt(line, "%s is no part of the plain RCPSP, whose data are %s", name, strings.Join(known, ", "))
		}
		values[name] = dznValue{source[match[4]:match[5]], line}
	}
	for _, name := range known {
		if _, ok := values[name]; !ok {
			return nil, errorAt(line, "%s is missing; is the file cut off, or a semicolon left out?", name)
		}
	}
	return values, nil
}

// elements returns what stands between the brackets, also inside array2d(…).
func (v dznValue) elements(name string) (dznValue, error) {
	open, end := strings.IndexByte(v.text, '['), strings.LastIndexByte(v.text, ']')
	if open < 0 || end < open {
		return v, errorAt(v.line, "%s is not a complete array; is the file cut off?", name)
	}
	return dznValue{v.text[open+1 : end], v.line + strings.Count(v.text[:open], "\n")}, nil
}

var dznPunctuation = strings.NewReplacer(",", " ", "|", " ", "{", " ", "}", " ")

func (v dznValue) numbers(name string, want int) ([]int, error) {
	v, err := v.elements(name)
	if err != nil {
		return nil, err
	}
	if rows := strings.Count(v.text, "|") - 1; rows > 0 && want > 0 {
		for row := range strings.SplitSeq(strings.Trim(v.text, "| \t\n"), "|") {
			if got := len(strings.Fields(dznPunctuation.Replace(row))); got*rows != want {
				return nil, errorAt(v.line, "%s has a row of %d values; %d rows of equal length must hold %d", name, got, rows, want)
			}
		}
	}
	s := numberStream{rest: dznPunctuation.Replace(v.text), line: v.line}
	values := s.list(want, "a value of "+name)
	if s.err == nil && s.field() != "" {
		return nil, errorAt(s.line, "%s has more than the %d values expected", name, want)
	}
	return values, s.err
}

func (v dznValue) successors(in *Instance, at origin) error {
	v, err := v.elements("suc")
	if err != nil {
		return err
	}
	n := len(in.Activities)
	sets := dznSet.FindAllStringIndex(v.text, n+1)
	if len(sets) != n {
		return errorAt(v.line, "suc must hold one set for each of the %d tasks", n)
	}
	line, seen, arcs := v.line, 0, 0
	for j, span := range sets {
		line, seen = line+strings.Count(v.text[seen:span[0]], "\n"), span[0]
		low, high, isRange := strings.Cut(v.text[span[0]:span[1]], "..")
		members, err := wholeNumbers(line, strings.ReplaceAll(dznPunctuation.Replace(low+" "+high), "\n", " "), "a successor")
		if err != nil {
			return err
		}
		if isRange {
			if len(members) != 2 || members[0] < 0 || members[1] > n {
				return errorAt(line, "the successors of task %d are not a range within 1..%d", j+1, n)
			}
			first, last := members[0], members[1]
			for members = nil; first <= last; first++ {
				members = append(members, first)
			}
		}
		// Ranges let a small file claim any number of arcs.
		if arcs += len(members); arcs > maxArcs {
			return errorAt(line, "the precedences are past the limit of %d", maxArcs)
		}
		in.Activities[j].Successors, at.arcs[j] = shifted(members, -1), line
	}
	return nil
}

func writeMiniZinc(in *Instance) []byte {
	var b bytes.Buffer
	n, resources := len(in.Activities), len(in.Capacities)
	fmt.Fprintf(&b, "n_res = %d;\nrc = [%s];\nn_tasks = %d;\nd = [%s];\n", resources, joinNumbers(in.Capacities, ", "), n, joinNumbers(in.Durations(), ", "))
	rows := make([]string, resources)
	for k := range rows {
		demands := make([]int, n)
		for j, activity := range in.Activities {
			demands[j] = activity.Demands[k]
		}
		rows[k] = joinNumbers(demands, ", ")
	}
	sets := make([]string, n)
	for j, successors := range in.Successors() {
		sets[j] = "{" + joinNumbers(shifted(successors, 1), ", ") + "}"
	}
	fmt.Fprintf(&b, "rr = [| %s |];\nsuc = [%s];\n", strings.Join(rows, "\n      | "), strings.Join(sets, ",\n       "))
	return b.Bytes()
}
