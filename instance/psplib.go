package instance

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// psplibReader follows the sections of a PSPLIB .sm file.
type psplibReader struct {
	in              Instance
	at              origin
	jobs, resources int
	row             rowReader // reads the current section
	closed          bool      // a line follows the capacities
	releaseColumn   int       // of the project information, or -1
}

// rowReader reads one line of a section.
type rowReader func(number int, line string) error

func readPSPLIB(source string) (*Instance, error) {
	r := psplibReader{at: newOrigin(), resources: -1}
	last := 0
	for number, line := range lines(source) {
		last = number
		r.closed = r.at.capacities > 0
		if err := r.read(number, line); err != nil {
			return nil, err
		}
	}
	if r.in.Activities == nil {
		return nil, errorAt(last, "the file is cut off before its PRECEDENCE RELATIONS")
	}
	for j := range r.in.Activities {
		if r.at.arcs[j] == 0 {
			return nil, errorAt(last, "the file is cut off or incomplete: job %d has no precedence row", j+1)
		}
	}
	for j := range r.in.Activities {
		if r.at.requests[j] == 0 {
			return nil, errorAt(last, "the file is cut off or incomplete: job %d has no duration row", j+1)
		}
	}
	if r.at.capacities == 0 && r.resources > 0 {
		return nil, errorAt(last, "the file is cut off before its resource availabilities")
	}
	if r.resources > 0 && !r.closed && !strings.HasSuffix(strings.TrimRight(source, " \t"), "\n") {
		return nil, errorAt(last, "the file may be cut off inside its last capacity; end it with a line of asterisks")
	}
	return &r.in, r.in.validate(r.at)
}

func (r *psplibReader) read(number int, line string) error {
	if r.row != nil && startsWithDigit(line) {
		return r.row(number, line)
	}
	key, value, _ := strings.Cut(strings.ToLower(line), ":")
	key = strings.Join(strings.Fields(strings.TrimLeft(key, "- \t")), "")
	count := func() (int, error) {
		fields := append(strings.FieldsFunc(value, isSeparator), "")
		return wholeNumber(number, fields[0], "the count")
	}
	var err error
	switch {
	case key == "projects":
		if n, _ := count(); n > 1 {
			err = errorAt(number, "files of several projects are not supported")
		}
	case strings.HasPrefix(key, "pronr"):
		r.releaseColumn = slices.Index(strings.FieldsFunc(strings.ToLower(line), isSeparator), "rel.date")
		r.row = r.projectRow
	case strings.HasPrefix(key, "jobs(incl"):
		if r.jobs, err = count(); err == nil {
			err = checkSize(number, r.jobs, 0)
		}
	case key == "renewable":
		if r.resources, err = count(); err == nil {
			err = checkSize(number, 1, r.resources)
		}
	case key == "nonrenewable", key == "doublyconstrained":
		if n, _ := count(); n > 0 {
			err = errorAt(number, "non-renewable and doubly constrained resources are not supported")
		}
	case key == "precedencerelations":
		err = r.begin(number, r.precedenceRow)
	case key == "requests/durations":
		err = r.begin(number, r.requestRow)
	case key == "resourceavailabilities":
		err = r.begin(number, r.capacityRow)
	case key == "projectinformation":
		r.row = nil
	case sectionHeading.MatchString(line):
		r.row = refuseSection(number, strings.Trim(line, ": \t"))
	}
	return err
}

var sectionHeading = regexp.MustCompile(`^\s*\pL[\pL /_-]*:\s*$`)

// refuseSection reads a section that we do not know. Its rows would be constraints that a
// schedule of ours might break.
func refuseSection(line int, heading string) rowReader {
	return func(int, string) error { return errorAt(line, "the section %s is not supported", heading) }
}

// projectRow passes over the due date and its cost, which do not bear on the makespan.
func (r *psplibReader) projectRow(number int, line string) error {
	fields := strings.FieldsFunc(line, isSeparator)
	if r.releaseColumn < 0 || r.releaseColumn >= len(fields) {
		return nil
	}
	if date := fields[r.releaseColumn]; strings.Trim(date, "0.") != "" {
		return errorAt(number, "release dates are not supported: the project's is %s", date)
	}
	return nil
}

func (r *psplibReader) begin(line int, row func(int, []int) error) error {
	if r.jobs == 0 || r.resources < 0 {
		return errorAt(line, "the header does not give the number of jobs and of renewable resources")
	}
	if r.in.Activities == nil {
		r.in.Activities = make([]Activity, r.jobs)
	}
	r.row = func(number int, line string) error {
		values, err := wholeNumbers(number, line, "each value")
		if err != nil {
			return err
		}
		return row(number, values)
	}
	return nil
}

// job checks the job number that opens a row, and notes the row's line.
func (r *psplibReader) job(line int, values []int, seen map[int]int) (*Activity, error) {
	j := values[0] - 1
	switch {
	case j < 0 || j >= len(r.in.Activities):
		return nil, errorAt(line, "job %d is outside the range 1 to %d", j+1, len(r.in.Activities))
	case seen[j] != 0:
		return nil, errorAt(line, "job %d already has a row on line %d", j+1, seen[j])
	case len(values) < 3:
		return nil, errorAt(line, "the row of job %d is cut off", j+1)
	case values[1] != 1:
		return nil, errorAt(line, "multi-mode projects are not supported: job %d has mode %d", j+1, values[1])
	}
	seen[j] = line
	return &r.in.Activities[j], nil
}

func (r *psplibReader) precedenceRow(line int, values []int) error {
	activity, err := r.job(line, values, r.at.arcs)
	if err != nil {
		return err
	}
	if listed := len(values) - 3; listed != values[2] {
		return errorAt(line, "job %d announces %d successors but lists %d; is the row cut off?", values[0], values[2], listed)
	}
	activity.Successors = shifted(values[3:], -1)
	return nil
}

func (r *psplibReader) requestRow(line int, values []int) error {
	activity, err := r.job(line, values, r.at.requests)
	if err != nil {
		return err
	}
	if listed := len(values) - 3; listed != r.resources {
		return errorAt(line, "job %d has %d demands for %d resources; is the row cut off?", values[0], listed, r.resources)
	}
	activity.Duration, activity.Demands = values[2], values[3:]
	return nil
}

func (r *psplibReader) capacityRow(line int, values []int) error {
	if r.at.capacities != 0 {
		return errorAt(line, "the capacities were already given on line %d", r.at.capacities)
	}
	if len(values) != r.resources {
		return errorAt(line, "%d capacities for %d resources; is the row cut off?", len(values), r.resources)
	}
	r.in.Capacities, r.at.capacities = values, line
	return nil
}

// multiModeLine returns the first precedence row that has several modes, or 0.
// It lets a multi-mode file be refused as that, though its header already has
// non-renewable resources.
func multiModeLine(source string) int {
	inside := false
	for number, line := range lines(source) {
		switch {
		case hasPrefixFold(line, "precedence"):
			inside = true
		case hasPrefixFold(line, "requests"):
			return 0
		case inside && startsWithDigit(line):
			if values, _ := wholeNumbers(number, line, ""); len(values) > 1 && values[1] > 1 {
				return number
			}
		}
	}
	return 0
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func writePSPLIB(in *Instance) []byte {
	in = in.withDummies()
	var b bytes.Buffer
	rule := strings.Repeat("*", 72) + "\n"
	horizon, path := 0, in.CriticalPath()
	for _, activity := range in.Activities {
		horizon += activity.Duration
	}
	var heads string
	for k := range in.Capacities {
		heads += fmt.Sprintf("  R %d", k+1)
	}
	columns := func(values []int, width int) {
		for _, value := range values {
			fmt.Fprintf(&b, " %*d", width, value)
		}
		b.WriteByte('\n')
	}
	b.WriteString(rule + "file with basedata            : none\ninitial value random generator: 0\n" + rule)
	fmt.Fprintf(&b, "projects                      :  1\njobs (incl. supersource/sink ):  %d\n", len(in.Activities))
	fmt.Fprintf(&b, "horizon                       :  %d\nRESOURCES\n  - renewable                 :  %d   R\n", horizon, len(in.Capacities))
	b.WriteString("  - nonrenewable              :  0   N\n  - doubly constrained        :  0   D\n" + rule)
	b.WriteString("PROJECT INFORMATION:\npronr.  #jobs rel.date duedate tardcost  MPM-Time\n")
	columns([]int{1, len(in.Activities) - 2, 0, path, 0, path}, 7)
	b.WriteString(rule + "PRECEDENCE RELATIONS:\njobnr.    #modes  #successors   successors\n")
	for j, activity := range in.Activities {
		fmt.Fprintf(&b, "%4d %8d %10d        ", j+1, 1, len(activity.Successors))
		columns(shifted(activity.Successors, 1), 3)
	}
	b.WriteString(rule + "REQUESTS/DURATIONS:\njobnr. mode duration" + heads + "\n" + strings.Repeat("-", 72) + "\n")
	for j, activity := range in.Activities {
		fmt.Fprintf(&b, "%3d %6d %5d   ", j+1, 1, activity.Duration)
		columns(activity.Demands, 4)
	}
	b.WriteString(rule + "RESOURCEAVAILABILITIES:\n" + heads + "\n")
	columns(in.Capacities, 4)
	b.WriteString(rule)
	return b.Bytes()
}
