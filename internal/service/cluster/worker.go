package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"golang.org/x/sync/singleflight"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/solver"
	"github.com/rcptune/rcptune/tuner"
)

type solveFn func(context.Context, job) ([]tuner.Outcome, error)

// worker runs jobs. It reads its instances from the database.
type worker struct {
	river.WorkerDefaults[job]
	node *Node
	// underWay joins a job to its own first attempt. That is still running if only
	// this worker's heartbeat was late.
	underWay singleflight.Group

	mu                 sync.Mutex
	problems           map[string]*solver.Problem
	running            map[int64]int // attempts, by job
	lastBusy           time.Time
	batches, schedules int64
}

func (w *worker) Work(ctx context.Context, j *river.Job[job]) error {
	_, err, _ := w.underWay.Do(j.Args.Key, func() (any, error) {
		if j.Args.Call != nil && j.Attempt > 1 && w.node.hasResult(ctx, j.Args.Key) {
			return nil, nil // an earlier attempt has ended meanwhile
		}
		return nil, w.work(ctx, j)
	})
	return err
}

func (n *Node) hasResult(ctx context.Context, key string) bool {
	return n.pool.QueryRow(ctx, "SELECT 1 FROM evaluations WHERE key = $1", key).Scan(new(int)) == nil
}

func (w *worker) work(ctx context.Context, j *river.Job[job]) error {
	solve, answer := w.solve, result{}
	if w.node.solve != nil {
		solve = w.node.solve
	}
	w.count(j.ID, 1, nil)
	defer func() { w.count(j.ID, -1, answer.Outcomes) }()
	err := outage.Retry(ctx, func() (err error) {
		began := time.Now()
		if j.Args.Call != nil {
			answer.Run, err = w.node.execute(ctx, *j.Args.Call)
		} else {
			answer.Outcomes, err = solve(ctx, j.Args)
		}
		answer.Took = time.Since(began)
		return err
	})
	if ctx.Err() != nil || outage.IsPassing(err) {
		return cmp.Or(ctx.Err(), err) // the job goes back to the queue
	} else if err != nil {
		answer = result{Error: err.Error()} // it would fail again, so the study is told
	}
	encoded, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	return outage.Retry(ctx, func() error {
		_, err := w.node.pool.Exec(ctx, `
			WITH stored AS (INSERT INTO evaluations (key, result) VALUES ($1, $2)
				ON CONFLICT (key) DO UPDATE SET result = $2, created_at = now())
			SELECT pg_notify($3, '')`, j.Args.Key, string(encoded), resultChannel)
		return err
	})
}

func (w *worker) solve(ctx context.Context, j job) ([]tuner.Outcome, error) {
	outcomes := make([]tuner.Outcome, len(j.Batch.Runs))
	for i, run := range j.Batch.Runs {
		problem, err := w.problem(ctx, run.Instance)
		if err != nil {
			return nil, fmt.Errorf("instance %s: %w", run.Instance, err)
		}
		result, err := problem.Solve(ctx, j.Batch.Plan, solver.Options{Budget: j.Batch.Budget, Seed: j.Batch.Seed, Replicate: run.Replicate})
		if err != nil {
			return nil, err
		}
		outcomes[i] = tuner.Outcome{Makespan: result.Makespan, Schedules: result.Schedules}
	}
	return outcomes, nil
}

// mostCached bounds the memory of a worker that serves many studies.
const mostCached = 5000

func (w *worker) problem(ctx context.Context, hash string) (*solver.Problem, error) {
	w.mu.Lock()
	problem := w.problems[hash]
	w.mu.Unlock()
	if problem != nil {
		return problem, nil
	}
	var content []byte
	if err := w.node.pool.QueryRow(ctx, "SELECT content FROM instances WHERE hash = $1", hash).Scan(&content); err != nil {
		return nil, err
	}
	in, err := instance.Parse(hash, content)
	if err != nil {
		return nil, err
	}
	if problem, err = solver.Prepare(in); err != nil {
		return nil, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.problems == nil || len(w.problems) >= mostCached {
		w.problems = map[string]*solver.Problem{}
	}
	w.problems[hash] = problem
	return problem, nil
}

func (w *worker) count(id int64, change int, outcomes []tuner.Outcome) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.running[id] += change; w.running[id] == 0 {
		delete(w.running, id)
	}
	w.lastBusy, w.batches = time.Now(), w.batches+int64(min(len(outcomes), 1))
	for _, outcome := range outcomes {
		w.schedules += int64(outcome.Schedules)
	}
}

func (w *worker) idleFor() time.Duration {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.running) > 0 {
		return 0
	}
	return time.Since(w.lastBusy)
}

func (w *worker) totals() (batches, schedules int64, running []int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.batches, w.schedules, slices.Collect(maps.Keys(w.running))
}
