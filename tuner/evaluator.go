package tuner

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/sampler"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/solver"
)

// Evaluator runs plans on instances.
type Evaluator interface {
	// Evaluate returns an outcome for each run of the batch, in order. Outcomes
	// must depend on the batch alone. Calls may be concurrent.
	Evaluate(ctx context.Context, batch Batch) ([]Outcome, error)
}

// Batch asks for several runs of one plan.
type Batch struct {
	Plan   solver.Plan `json:"plan"`
	Budget int         `json:"budget"`
	Seed   uint64      `json:"seed"`
	Runs   []Run       `json:"runs"`
}

// Run names an instance by its hash, and one of its random streams.
type Run struct {
	Instance  string `json:"instance"`
	Replicate int    `json:"replicate"`
}

// Outcome is the result of a run.
type Outcome struct {
	Makespan  int `json:"makespan"`
	Schedules int `json:"schedules"`
}

// TimedEvaluator is an Evaluator that also tells how long each run took, for the run history.
type TimedEvaluator interface {
	Evaluator
	EvaluateTimed(ctx context.Context, batch Batch) ([]Outcome, []time.Duration, error)
}

// solverOf offers an evaluator to the sampler.
func solverOf(evaluator Evaluator) sampler.Solver {
	evaluate := func(ctx context.Context, batch Batch) ([]Outcome, []time.Duration, error) {
		outcomes, err := evaluator.Evaluate(ctx, batch)
		return outcomes, make([]time.Duration, len(outcomes)), err
	}
	// A type that embeds a timed evaluator through the interface Evaluator has no such method,
	// so its own Evaluate is not bypassed.
	if timed, isTimed := evaluator.(TimedEvaluator); isTimed {
		evaluate = timed.EvaluateTimed
	}
	return func(ctx context.Context, plan solver.Plan, asked history.Batch) ([]history.Outcome, error) {
		batch := Batch{Plan: plan, Budget: asked.Budget, Seed: asked.Seed, Runs: make([]Run, len(asked.Runs))}
		for i, run := range asked.Runs {
			batch.Runs[i] = Run{run.Key, run.Replicate}
		}
		results, times, err := evaluate(ctx, batch)
		if err != nil {
			return nil, err
		} else if len(results) != len(batch.Runs) || len(times) != len(results) {
			return nil, fmt.Errorf("the evaluator returned %d outcomes for %d runs", len(results), len(batch.Runs))
		}
		outcomes := make([]history.Outcome, len(results))
		for i, result := range results {
			outcomes[i].Makespan = result.Makespan
			outcomes[i].Work = int64(result.Schedules)
			outcomes[i].Seconds = times[i].Seconds()
		}
		return outcomes, nil
	}
}

type local struct {
	problems map[string]func() (*solver.Problem, error)
	slots    chan struct{}
}

// NewLocal returns an evaluator that solves the given instances in this process,
// on at most workers cores, or on all if workers is 0.
func NewLocal(instances []*instance.Instance, workers int) Evaluator {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	l := &local{map[string]func() (*solver.Problem, error){}, make(chan struct{}, workers)}
	for _, in := range instances {
		l.problems[in.Hash()] = sync.OnceValues(func() (*solver.Problem, error) { return solver.Prepare(in) })
	}
	return l
}

func (l *local) Evaluate(ctx context.Context, batch Batch) ([]Outcome, error) {
	outcomes, _, err := l.EvaluateTimed(ctx, batch)
	return outcomes, err
}

func (l *local) EvaluateTimed(ctx context.Context, batch Batch) ([]Outcome, []time.Duration, error) {
	outcomes := make([]Outcome, len(batch.Runs))
	times := make([]time.Duration, len(batch.Runs))
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range min(cap(l.slots), len(batch.Runs)) {
		group.Go(func() (err error) {
			select {
			case l.slots <- struct{}{}:
				defer func() { <-l.slots }()
			case <-ctx.Done():
				return ctx.Err()
			}
			for i := next.Add(1) - 1; err == nil && i < int64(len(outcomes)); i = next.Add(1) - 1 {
				began := time.Now()
				outcomes[i], err = l.run(ctx, &batch, batch.Runs[i])
				times[i] = time.Since(began)
			}
			return err
		})
	}
	return outcomes, times, group.Wait()
}

func (l *local) run(ctx context.Context, batch *Batch, run Run) (Outcome, error) {
	prepare, ok := l.problems[run.Instance]
	if !ok {
		return Outcome{}, fmt.Errorf("instance %s is unknown to the evaluator", run.Instance)
	}
	problem, err := prepare()
	if err != nil {
		return Outcome{}, err
	}
	result, err := problem.Solve(ctx, batch.Plan, solver.Options{Budget: batch.Budget, Seed: batch.Seed, Replicate: run.Replicate})
	return Outcome{result.Makespan, result.Schedules}, err
}
