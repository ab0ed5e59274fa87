package instance

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/dag"
)

// Limits on what is accepted. They keep every time within 46 bits.
const (
	maxActivities = 50_000
	maxResources  = 256
	maxArcs       = 5_000_000
	maxValue      = 1_000_000_000
)

// Error says why a file or a project was refused.
type Error struct {
	File  string // empty for a project built in memory
	Line  int    // 0 when no single line is at fault
	Cause string
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Cause
	case e.Line == 0:
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

func errorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, args...)}
}

// origin holds the lines on which a reader found each part of a project.
type origin struct {
	capacities int
	requests   map[int]int // by activity
	arcs       map[int]int // by activity
}

func newOrigin() origin { return origin{requests: map[int]int{}, arcs: map[int]int{}} }

// Validate reports, as an *Error, the first reason why the project cannot be
// scheduled.
func (in *Instance) Validate() error { return in.validate(origin{}) }

func (in *Instance) validate(at origin) error {
	if err := checkSize(at.capacities, len(in.Activities), len(in.Capacities)); err != nil {
		return err
	}
	if names := len(in.ResourceNames); names != 0 && names != len(in.Capacities) {
		return errorAt(at.capacities, "%d resource names for %d resources", names, len(in.Capacities))
	}
	for k, capacity := range in.Capacities {
		if capacity < 0 || capacity > maxValue {
			return errorAt(at.capacities, "the capacity of resource %d is %d; it must be from 0 to %d", k+1, capacity, maxValue)
		}
	}
	arcs := 0
	for j, activity := range in.Activities {
		if arcs += len(activity.Successors); arcs > maxArcs {
			return errorAt(at.arcs[j], "the precedences are past the limit of %d", maxArcs)
		}
		if err := in.validateRequests(j, at.requests[j]); err != nil {
			return err
		}
		for _, s := range activity.Successors {
			if s < 0 || s >= len(in.Activities) {
				return errorAt(at.arcs[j], "activity %s has successor %d, but activities are numbered 1 to %d", in.label(j), s+1, len(in.Activities))
			}
		}
	}
	if len(in.Activities) > maxActivities {
		if _, kept := in.WithoutDummies(); len(kept) > maxActivities {
			return errorAt(at.capacities, "%d activities is past the limit of %d", len(kept), maxActivities)
		}
	}
	if cycle := dag.Graph(in.Successors()).Cycle(); cycle != nil {
		var labels []string
		for _, j := range cycle[:min(len(cycle), 20)] {
			labels = append(labels, in.label(j))
		}
		if len(labels) < len(cycle) {
			labels = append(labels, "…")
		}
		return errorAt(at.arcs[cycle[len(cycle)-1]], "the precedences form a cycle: %s → %s", strings.Join(labels, " → "), labels[0])
	}
	return nil
}

func (in *Instance) validateRequests(j, line int) error {
	activity := in.Activities[j]
	if activity.Duration < 0 || activity.Duration > maxValue {
		return errorAt(line, "the duration of activity %s is %d; it must be from 0 to %d", in.label(j), activity.Duration, maxValue)
	}
	if len(activity.Demands) != len(in.Capacities) {
		return errorAt(line, "activity %s has %d demands for %d resources", in.label(j), len(activity.Demands), len(in.Capacities))
	}
	for k, demand := range activity.Demands {
		if demand < 0 {
			return errorAt(line, "activity %s has a negative demand for resource %d", in.label(j), k+1)
		}
		if demand > in.Capacities[k] {
			return errorAt(line, "activity %s demands %d of resource %d, above its capacity of %d", in.label(j), demand, k+1, in.Capacities[k])
		}
	}
	return nil
}

// checkSize runs before a reader allocates for what a header claims.
func checkSize(line, activities, resources int) error {
	switch {
	case activities < 1:
		return errorAt(line, "the project has no activities")
	case activities > maxActivities+2: // dummies do not count
		return errorAt(line, "%d activities is past the limit of %d", activities, maxActivities)
	case resources < 0 || resources > maxResources:
		return errorAt(line, "%d resources is outside the limits of 0 to %d", resources, maxResources)
	}
	return nil
}

// label names an activity as its file does.
func (in *Instance) label(j int) string {
	if name := in.Activities[j].Name; name != "" {
		return strconv.Quote(name)
	}
	return strconv.Itoa(j + 1)
}
