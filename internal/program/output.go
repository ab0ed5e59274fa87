package program

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/process"
	"github.com/rcptune/rcptune/internal/text"
)

func resultOf(output process.Output, fault error, folder string, command []string) Result {
	result := Result{Wall: output.Took.Seconds(), Seconds: output.Took.Seconds()}
	printed := output.Stdout
	if len(bytes.TrimSpace(printed)) == 0 {
		printed = output.Stderr // irace reads both
	}
	if fault == nil {
		fault = result.read(string(printed))
	}
	if fault != nil {
		result.Rejected = true
		result.Failure = fmt.Sprintf("%v\n  in:      %s\n  command: %s\n  stdout:  %s\n  stderr:  %s",
			fault, text.Name(folder), text.Name(text.CommandLine(command)), excerpt(output.Stdout), excerpt(output.Stderr))
	}
	if fault == nil && len(output.Stderr) > 0 {
		result.Stderr = excerpt(output.Stderr)
	}
	return result
}

var errOutput = errors.New("it must print a cost, or a cost and a time, and nothing else")

func (r *Result) read(printed string) error {
	const longestTime = 1e12 // seconds
	words := strings.Fields(printed)
	if len(words) < 1 || len(words) > 2 || len(printed) == process.MostOutput {
		return errOutput
	}
	cost, err := strconv.ParseFloat(words[0], 64)
	// As in R, a number beyond the largest is infinite.
	if err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(cost) || math.IsInf(cost, -1) {
		return errOutput
	}
	if len(words) == 2 {
		seconds, err := strconv.ParseFloat(words[1], 64)
		if err != nil || !(seconds >= 0 && seconds < longestTime) {
			return errOutput
		}
		r.Seconds = seconds
	}
	r.Rejected = math.IsInf(cost, 1)
	if !r.Rejected {
		r.Cost = cost
	}
	return nil
}

func excerpt(output []byte) string {
	const shown = 2000
	if len(output) > shown {
		return strconv.Quote(string(output[:shown])) + " and more"
	}
	return strconv.Quote(string(output))
}
