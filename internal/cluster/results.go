package cluster

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/rcptune/rcptune/internal/parallel"
	"github.com/rcptune/rcptune/tuner"
)

// result is what a worker stores for a job.
type result struct {
	Outcomes []tuner.Outcome `json:"outcomes,omitempty"`
	Error    string          `json:"error,omitempty"`
}

const resultChannel = "rcptune_results"

// results hands stored results to those who wait for them.
type results struct {
	mu          sync.Mutex
	waiting     map[string][]chan result
	reconnected chan struct{}
}

func (r *results) expect(key string) (_ <-chan result, forget func()) {
	answer := make(chan result, 1)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waiting[key] = append(r.waiting[key], answer)
	return answer, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.waiting[key] = slices.DeleteFunc(r.waiting[key], func(c chan result) bool { return c == answer }); len(r.waiting[key]) == 0 {
			delete(r.waiting, key)
		}
	}
}

// deliver answers each waiter once, however often the job has run.
func (r *results) deliver(key string, answer result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, waiter := range r.waiting[key] {
		waiter <- answer
	}
	delete(r.waiting, key)
}

func (r *results) keys() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Collect(maps.Keys(r.waiting))
}

// nextReconnection returns a channel that closes when the database is next back.
func (r *results) nextReconnection() <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.reconnected == nil {
		r.reconnected = make(chan struct{})
	}
	return r.reconnected
}

func (r *results) announceReconnection() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.reconnected != nil {
		close(r.reconnected)
		r.reconnected = nil
	}
}

// collect reads results whenever a worker announces one, and once a second in
// case an announcement is lost.
func (n *Node) collect(ctx context.Context) {
	announced := make(chan struct{}, 1)
	n.tasks.Go(func() {
		for again := false; ctx.Err() == nil; again = true {
			_ = n.listen(ctx, announced, again) // River reports an outage
			parallel.Sleep(ctx, time.Second, nil)
		}
	})
	for ctx.Err() == nil {
		parallel.Sleep(ctx, time.Second, announced)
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

func (n *Node) listen(ctx context.Context, announced chan<- struct{}, again bool) error {
	conn, err := pgx.ConnectConfig(ctx, n.pool.Config().ConnConfig)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	if _, err = conn.Exec(ctx, "LISTEN "+resultChannel); err == nil && again {
		n.results.announceReconnection()
	}
	for err == nil {
		if _, err = conn.WaitForNotification(ctx); len(announced) == 0 {
			announced <- struct{}{}
		}
	}
	return err
}
