package program

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/process"
	"github.com/rcptune/rcptune/internal/program/scenario"
)

// Transcript finds one run's result in its output, in the way of the scenario's interface.
// Its two streams may be read side by side.
type Transcript struct {
	scenario *scenario.Scenario
	bound    float64
	patterns []*regexp.Regexp

	stdout, stderr findings
}

// findings has, for each pattern, its group in the last line that has matched.
type findings map[*regexp.Regexp]string

// NewTranscript returns one for a run with a bound, or with none if that is 0.
func NewTranscript(s *scenario.Scenario, bound float64) *Transcript {
	patterns := slices.Collect(maps.Values(s.Figures))
	if s.Cost != nil {
		patterns = append(patterns, s.Cost)
	}
	if s.Interface == scenario.Wrapper {
		patterns = append(patterns, resultLine)
	}
	return &Transcript{scenario: s, bound: bound, patterns: patterns, stdout: findings{}, stderr: findings{}}
}

// OnStdout takes a line of standard output.
func (t *Transcript) OnStdout(line []byte) { t.search(line, t.stdout) }

// OnStderr takes a line of standard error, which counts where standard output has no match.
func (t *Transcript) OnStderr(line []byte) { t.search(line, t.stderr) }

func (t *Transcript) search(line []byte, found findings) {
	for _, pattern := range t.patterns {
		if groups := pattern.FindSubmatch(line); groups != nil {
			found[pattern] = firstGroup(groups)
		}
	}
}

// firstGroup passes over those of alternatives that have not matched.
func firstGroup(groups [][]byte) string {
	for _, group := range groups[1:] {
		if len(group) > 0 {
			return string(bytes.TrimSpace(group))
		}
	}
	return ""
}

func (t *Transcript) found(pattern *regexp.Regexp) string {
	return cmp.Or(t.stdout[pattern], t.stderr[pattern])
}

// Result takes the end of the run. An error means that it has failed.
func (t *Transcript) Result(output process.Output, fault error) (Result, error) {
	r := Result{Wall: output.Took.Seconds(), Seconds: output.Took.Seconds()}
	for name, pattern := range t.scenario.Figures {
		if value, err := strconv.ParseFloat(t.found(pattern), 64); err == nil {
			r.note(name, value)
		}
	}
	r.HasReachedBound = errors.Is(fault, process.ErrBound)
	if !r.HasReachedBound {
		fault = t.checkExit(fault)
	}
	var err error
	switch t.scenario.Interface {
	case scenario.Wrapper:
		err = t.readWrapper(&r, fault)
	case scenario.Direct:
		err = t.readDirect(&r, output, fault)
	default:
		err = cmp.Or(fault, t.readRunner(&r, output))
	}
	return r, err
}

func (t *Transcript) checkExit(fault error) error {
	code := 0
	if exit := new(exec.ExitError); errors.As(fault, &exit) && exit.Exited() {
		code = exit.ExitCode()
	} else if fault != nil {
		return fault
	}
	switch {
	case slices.Contains(t.scenario.OkExit, code):
		return nil
	case t.scenario.Interface == scenario.Direct:
		return fmt.Errorf("exit status %d; if that is normal for this solver, add it to --ok-exit", code)
	}
	return fmt.Errorf("exit status %d", code)
}

func (t *Transcript) readDirect(r *Result, output process.Output, fault error) error {
	s := t.scenario
	switch {
	case r.HasReachedBound && s.TakesCostForTime():
		r.Cost = t.bound
	case fault != nil && !r.HasReachedBound:
		return fault
	case s.CostIsTime:
		r.Cost = output.Processor.Seconds()
	case t.found(s.Cost) == "" && r.HasReachedBound:
		return fmt.Errorf("%w, before it printed a cost", fault)
	case t.found(s.Cost) == "":
		return fmt.Errorf("no line of its output matches %s", s.Cost)
	case !r.takeCost(t.found(s.Cost), s.Maximize):
		return fmt.Errorf("the pattern has found %q, which is no cost", t.found(s.Cost))
	}
	if s.TakesCostForTime() && !r.Rejected {
		r.Seconds = max(r.Cost, 0)
	}
	return nil
}

var errOutput = errors.New("it must print a cost, or a cost and a time, and nothing else")

func (t *Transcript) readRunner(r *Result, output process.Output) error {
	printed := output.Stdout
	if len(bytes.TrimSpace(printed)) == 0 {
		printed = output.Stderr // irace reads both
	}
	words := strings.Fields(string(printed))
	if len(words) < 1 || len(words) > 2 || len(printed) == process.MostOutput {
		return errOutput
	}
	if len(words) == 2 && !r.takeTime(words[1]) || !r.takeCost(words[0], t.scenario.Maximize) {
		return errOutput
	}
	return nil
}

// takeCost tells whether some text is a cost.
func (r *Result) takeCost(printed string, maximize bool) bool {
	cost, err := strconv.ParseFloat(printed, 64)
	// As in R, a number beyond the largest is infinite.
	return (err == nil || errors.Is(err, strconv.ErrRange)) && r.take(cost, maximize)
}

// take sets the cost, and tells whether it is one. An infinitely bad one rejects the configuration.
func (r *Result) take(cost float64, maximize bool) bool {
	worst := math.Inf(1)
	if maximize {
		worst = -worst
	}
	if math.IsNaN(cost) || cost == -worst {
		return false
	}
	r.Rejected = cost == worst
	if !r.Rejected {
		r.Cost = cost
	}
	return true
}

func (r *Result) takeTime(printed string) bool {
	const longestTime = 1e12 // seconds
	seconds, err := strconv.ParseFloat(printed, 64)
	if err != nil || !(seconds >= 0 && seconds < longestTime) {
		return false
	}
	r.Seconds = seconds
	return true
}
