package cluster

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/tuner"
)

// result is what a worker stores for a job.
type result struct {
	Outcomes []tuner.Outcome `json:"outcomes,omitempty"`
	Run      program.Result  `json:"run,omitzero"`
	Error    string          `json:"error,omitempty"`
	Took     time.Duration   `json:"took_ns"`
}

const resultChannel = "rcptune_results"

// results hands stored results to those who wait for them.
type results struct {
	mu      sync.Mutex
	waiting map[string][]*waiter // by key
	heard   time.Time            // of the last result, or when the wait began
}

type waiter struct {
	job    job
	answer chan result
}

func (r *results) expect(j job) (_ <-chan result, forget func()) {
	w := &waiter{j, make(chan result, 1)}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.waiting) == 0 {
		r.heard = time.Now()
	}
	r.waiting[j.Key] = append(r.waiting[j.Key], w)
	return w.answer, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.waiting[j.Key] = slices.DeleteFunc(r.waiting[j.Key], func(other *waiter) bool { return other == w }); len(r.waiting[j.Key]) == 0 {
			delete(r.waiting, j.Key)
		}
	}
}

// deliver answers each waiter once, however often the job has run.
func (r *results) deliver(key string, answer result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, w := range r.waiting[key] {
		w.answer <- answer
	}
	delete(r.waiting, key)
	r.heard = time.Now()
}

func (r *results) quietFor() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Since(r.heard)
}

func (r *results) keys() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Collect(maps.Keys(r.waiting))
}

// jobs returns the jobs of those keys that are still awaited.
func (r *results) jobs(keys []string) (jobs []job) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, key := range keys {
		if waiters := r.waiting[key]; len(waiters) > 0 {
			jobs = append(jobs, waiters[0].job)
		}
	}
	return jobs
}

// collect reads results whenever a worker announces one, and once a second in
// case an announcement is lost.
func (n *Node) collect(ctx context.Context) {
	announced := make(chan struct{}, 1)
	n.tasks.Go(func() {
		for ctx.Err() == nil {
			_ = n.listen(ctx, announced) // River reports an outage
			work.Wait(ctx, time.Second, nil)
		}
	})
	for ctx.Err() == nil {
		work.Wait(ctx, time.Second, announced)
		if keys := n.results.keys(); len(keys) > 0 {
			var key string
			var answer result
			rows, _ := n.pool.Query(ctx, "SELECT key, result::json FROM evaluations WHERE key = ANY($1)", keys)
			_, _ = pgx.ForEachRow(rows, []any{&key, &answer}, func() error { // a failure is made up for next time
				n.results.deliver(key, answer)
				answer = result{}
				return nil
			})
		}
	}
}

func (n *Node) listen(ctx context.Context, announced chan<- struct{}) error {
	conn, err := pgx.ConnectConfig(ctx, n.pool.Config().ConnConfig)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, "LISTEN "+resultChannel)
	for err == nil {
		if _, err = conn.WaitForNotification(ctx); len(announced) == 0 {
			announced <- struct{}{}
		}
	}
	return err
}
