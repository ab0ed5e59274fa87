package program

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Run is a finished run, as it is stored.
type Run struct {
	Key string
	// Closing names the limits under which a closing race made the run. It is empty for the search.
	Closing string
	Call
	Result
}

// Runs keeps the runs of one study.
type Runs interface {
	All(ctx context.Context) ([]Run, error)
	// Save must be durable when it returns. Calls may be concurrent.
	Save(ctx context.Context, run Run) error
}

// ledger offers the program to the search. It makes each run once, and stores it.
type ledger struct {
	*Study
	fingerprint string
	turns       turns

	mu             sync.Mutex
	runs           map[string]func() (Result, error)
	configurations map[string]int // irace's IDs
	lastID         int
	longest        float64 // seconds of a run that gave a cost
	worked, warned bool
	failures       int // in a row
}

const (
	// mostFailures in a row mean that the program is broken, and not the configurations.
	mostFailures = 20
	// Without a timeout in the scenario, a run hangs once it is past both of these.
	leastTimeout  = 5 * time.Minute
	timeoutFactor = 100
)

func (l *ledger) restore(stored []Run) {
	l.runs, l.configurations = map[string]func() (Result, error){}, map[string]int{}
	for _, run := range stored {
		l.runs[run.Key] = func() (Result, error) { return run.Result, nil }
		l.configurations[fmt.Sprint(run.Params)], l.lastID = run.Configuration, max(l.lastID, run.Configuration)
		if run.Failure == "" {
			l.worked, l.longest = true, max(l.longest, run.Wall)
		}
	}
}

// Measure implements search.Program.
func (l *ledger) Measure(ctx context.Context, params space.Params, run search.Run, closing bool) (search.Measurement, error) {
	if err := l.Fault(); err != nil {
		return search.Measurement{}, err
	}
	if l.Deterministic {
		run.Replicate = 0
	}
	c := Call{Tuning: l.ID, Scenario: l.fingerprint, Params: params, Instance: run.Key, Seed: int(search.Derive(l.Settings.Seed, run.Key, run.Replicate)%math.MaxInt32) + 1}
	record := Run{Key: fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendln(nil, params, c.Instance, c.Seed))), Call: c}
	if closing {
		record.Closing = l.limits()
	}
	result, err := l.once(ctx, record)()
	m := search.Measurement{Cost: result.Cost, Share: l.share(result)}
	if result.Rejected {
		m.Cost = math.Inf(1)
	}
	return m, err
}

func (l *ledger) once(ctx context.Context, run Run) func() (Result, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.runs[run.Key] != nil {
		return l.runs[run.Key]
	}
	name := fmt.Sprint(run.Params)
	if l.configurations[name] == 0 {
		l.lastID++
		l.configurations[name] = l.lastID
	}
	if run.Configuration = l.configurations[name]; l.worked {
		run.Timeout = max(leastTimeout, time.Duration(timeoutFactor*l.longest)*time.Second)
	}
	l.runs[run.Key] = sync.OnceValues(func() (_ Result, err error) {
		defer l.turns.take(run.Call)()
		if run.Result, err = l.Execute(ctx, run.Call); err == nil {
			err = l.judge(run)
		}
		if err == nil {
			// A run that has ended is kept, even if the study is being interrupted.
			saving, cancel := context.WithCancel(context.WithoutCancel(ctx))
			defer cancel()
			defer context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, cancel) })()
			err = l.Runs.Save(saving, run)
		}
		return run.Result, err
	})
	return l.runs[run.Key]
}

// judge ends the study if the program seems broken. Otherwise a failure only rejects
// its configuration.
func (l *ledger) judge(run Run) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch l.failures++; {
	case run.Failure == "":
		l.worked, l.failures, l.longest = true, 0, max(l.longest, run.Wall)
	case !l.worked:
		return fmt.Errorf("the target runner failed on the first configuration: %s", run.Failure)
	case l.failures >= mostFailures:
		return fmt.Errorf("the target runner has failed %d times in a row: %s", l.failures, run.Failure)
	case !l.warned && l.Warn != nil:
		l.warned = true
		l.Warn("a run failed, so its configuration is rejected, as later ones will be without a word: " + run.Failure)
	}
	return nil
}

// share returns the part of the scenario's allowance that a run has used.
func (s *Study) share(result Result) (share float64) {
	if s.MaxRuns > 0 {
		share = 1 / float64(s.MaxRuns)
	}
	if s.MaxTime > 0 {
		const shortest = 0.01 // seconds, as irace counts them
		share = max(share, max(result.Seconds, shortest)/s.MaxTime.Seconds())
	}
	return share
}
