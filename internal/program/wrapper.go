package program

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// resultLine is how a wrapper answers SMAC, in the words of any of its versions and of ParamILS.
var resultLine = regexp.MustCompile(`^\s*(?:Final )?Result (?:for \w+|of (?:this )?[aA]lgorithm [rR]un)\s*:(.*)`)

// errAbort is a wrapper's word that no further run can work.
var errAbort = errors.New("the wrapper has reported ABORT")

// wrapperResult holds the fields of that line that matter, as they are written.
type wrapperResult struct{ status, runtime, quality string }

// parseWrapperResult takes the line's fields, or the JSON that AClib's newer wrappers have there.
func parseWrapperResult(line string) (wrapperResult, error) {
	if strings.HasPrefix(line, "{") {
		var fields map[string]any
		if json.Unmarshal([]byte(line), &fields) != nil {
			return wrapperResult{}, errors.New("its result line is not valid JSON")
		}
		return wrapperResult{fmt.Sprint(fields["status"]), fmt.Sprint(fields["runtime"]), fmt.Sprint(fields["cost"])}, nil
	}
	const status, runtime, quality = 0, 1, 3
	fields := strings.Split(line, ",")
	if len(fields) <= quality {
		return wrapperResult{}, errors.New(`it must print "Result of this algorithm run: status, runtime, runlength, quality, seed"`)
	}
	return wrapperResult{strings.TrimSpace(fields[status]), strings.TrimSpace(fields[runtime]), strings.TrimSpace(fields[quality])}, nil
}

// readWrapper goes by the result line alone if there is one, as SMAC does, since wrappers pass on their solver's exit code.
func (t *Transcript) readWrapper(r *Result, fault error) error {
	w, err := parseWrapperResult(t.found(resultLine))
	if err != nil {
		return cmp.Or(fault, err)
	}
	hasTime := r.takeTime(w.runtime)
	status := strings.ToUpper(w.status)
	r.HasReachedBound = status == "TIMEOUT"
	switch status {
	case "SAT", "UNSAT", "SUCCESS", "SATISFIABLE", "UNSATISFIABLE", "TIMEOUT":
	case "ABORT":
		return errAbort
	default:
		return fmt.Errorf("the wrapper has reported %s", w.status)
	}
	switch {
	case !t.scenario.CostIsTime && !r.takeCost(w.quality, t.scenario.Maximize):
		return fmt.Errorf("its quality is %q, which is no cost", w.quality)
	case !t.scenario.CostIsTime:
	case !hasTime:
		return fmt.Errorf("its runtime is %q, which is no time", w.runtime)
	case r.HasReachedBound && t.bound == 0:
		return errors.New("the wrapper has reported TIMEOUT, and the scenario has no cutoff time")
	case r.HasReachedBound:
		r.Cost = t.bound
		r.Seconds = max(r.Seconds, t.bound)
	default:
		r.Cost = r.Seconds
	}
	return nil
}
