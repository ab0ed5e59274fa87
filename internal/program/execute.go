package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/program/process"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Call asks for one run. It names no command and no file: whoever takes it checks it
// against a scenario of its own.
type Call struct {
	Scenario      string        `json:"scenario"` // a fingerprint
	Configuration int           `json:"configuration"`
	Params        space.Params  `json:"params"`
	Instance      string        `json:"instance"` // a key
	Seed          int           `json:"seed"`
	Timeout       time.Duration `json:"timeout_ns"` // unless the scenario has its own
}

// Result is what a run gave.
type Result struct {
	Cost     float64 `json:"cost"`
	Rejected bool    `json:"rejected"`
	Seconds  float64 `json:"seconds"` // as the runner reports them, or else as measured
	Wall     float64 `json:"wall"`    // seconds, as measured
	// Failure has the command and its output if the run gave no cost. It is then rejected.
	Failure string `json:"failure,omitempty"`
}

// Executor makes runs. Calls may be concurrent.
type Executor func(context.Context, Call) (Result, error)

// Local makes a scenario's runs on this machine, that many at once, or for 0 as many as
// its key parallel says.
func Local(s *scenario.Scenario, cores int) (Executor, error) {
	slots := make(chan struct{}, cmp.Or(cores, s.Parallel, 1))
	var mu sync.Mutex
	// The files may have gained instances since they were read.
	find := func(c Call) (*scenario.Scenario, scenario.Instance, error) {
		mu.Lock()
		defer mu.Unlock()
		isWanted := func(in scenario.Instance) bool { return in.Key == c.Instance }
		if !slices.ContainsFunc(s.Instances, isWanted) {
			if again, err := scenario.Load(s.Path); err == nil && again.Fingerprint() == s.Fingerprint() {
				s = again
			}
		}
		at := slices.IndexFunc(s.Instances, isWanted)
		if at < 0 {
			return nil, scenario.Instance{}, fmt.Errorf("%s has no instance with the content %s", s.Path, c.Instance)
		}
		return s, s.Instances[at], s.Check(c.Params)
	}
	return func(ctx context.Context, c Call) (result Result, _ error) {
		s, in, err := find(c)
		if err != nil {
			return result, err
		}
		select {
		case slots <- struct{}{}:
			defer func() { <-slots }()
		case <-ctx.Done():
			return result, ctx.Err()
		}
		for attempt := 0; attempt == 0 || attempt <= s.Retries && result.Failure != "" && ctx.Err() == nil; attempt++ {
			result = execute(ctx, s.Folder, cmp.Or(s.Timeout, c.Timeout), s.Command(c.Configuration, c.Params, in, c.Seed))
		}
		if result.Failure != "" {
			return result, ctx.Err()
		}
		return result, nil
	}, s.CheckRunner()
}

func execute(ctx context.Context, folder string, timeout time.Duration, command []string) Result {
	began := time.Now()
	output, err := process.Run(ctx, folder, timeout, command)
	result := Result{Wall: time.Since(began).Seconds()}
	if result.Seconds = result.Wall; err == nil {
		err = result.read(string(output.Stdout))
	}
	if err != nil {
		result.Rejected = true
		result.Failure = fmt.Sprintf("%v\n  in:      %s\n  command: %s\n  stdout:  %s\n  stderr:  %s", err, folder, quoteCommand(command), excerpt(output.Stdout), excerpt(output.Stderr))
	}
	return result
}

func (r *Result) read(output string) error {
	var numbers []float64
	for word := range strings.FieldsSeq(output) {
		number, err := strconv.ParseFloat(word, 64)
		if numbers = append(numbers, number); err != nil || math.IsNaN(number) || math.IsInf(number, -1) {
			numbers = nil
			break
		}
	}
	if len(numbers) < 1 || len(numbers) > 2 || len(numbers) == 2 && !(numbers[1] >= 0 && numbers[1] < 1e12) || len(output) == process.MostOutput {
		return errors.New("it must print a cost, or a cost and a time, and nothing else")
	}
	if r.Rejected = math.IsInf(numbers[0], 1); !r.Rejected {
		r.Cost = numbers[0]
	}
	if len(numbers) == 2 {
		r.Seconds = numbers[1]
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

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quoteCommand writes a command as it can be pasted into a shell.
func quoteCommand(command []string) string {
	words := slices.Clone(command)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
