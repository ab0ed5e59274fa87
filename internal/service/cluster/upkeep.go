package cluster

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/rcptune/rcptune/internal/wait"
)

// heartbeat is the pause in a node's upkeep. What fails is made up for next time.
const heartbeat = 5 * time.Second

// Worker is a process that has lately reported for work.
type Worker struct {
	ID        string  `json:"id"`
	Cores     int     `json:"cores"`
	Batches   int64   `json:"batches"`
	Schedules int64   `json:"schedules"`
	Rate      float64 `json:"schedules_per_second"`
}

// Workers lists the cluster's workers.
func (n *Node) Workers(ctx context.Context) ([]Worker, error) {
	rows, _ := n.pool.Query(ctx, "SELECT id, cores, batches, schedules, rate FROM workers ORDER BY id")
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Worker])
}

// report keeps this node in the list of workers, with its throughput.
func (n *Node) report(ctx context.Context) {
	for before := int64(0); ctx.Err() == nil; wait.For(ctx, heartbeat, nil) {
		batches, schedules := n.worker.totals()
		_, _ = n.pool.Exec(ctx, `INSERT INTO workers VALUES ($1, $2, $3, $4, $5, now())
			ON CONFLICT (id) DO UPDATE SET batches = $3, schedules = $4, rate = $5, seen_at = now()`,
			n.client.ID(), n.Cores, batches, schedules, float64(schedules-before)/heartbeat.Seconds())
		before = schedules
	}
}

// supervise is a coordinator's upkeep. It clears away old results and vanished
// workers, replaces lost work, and says when nobody is there to do it.
func (n *Node) supervise(ctx context.Context) {
	for warned := false; ctx.Err() == nil; {
		wait.For(ctx, heartbeat, nil)
		_, _ = n.pool.Exec(ctx, `DELETE FROM evaluations WHERE created_at < now() - interval '15 minutes';
			DELETE FROM workers WHERE seen_at < now() - interval '20 seconds'`)
		awaited := n.results.keys()
		if len(awaited) == 0 {
			continue
		}
		_ = n.replaceLost(ctx, awaited)
		if workers, err := n.Workers(ctx); err == nil {
			if len(workers) == 0 && !warned {
				n.Log.Warn("waiting for a worker; start one with rcptune worker")
			}
			warned = len(workers) == 0
		}
	}
}

// replaceLost offers again the awaited jobs that have neither a place in the
// queue nor a result. A crash of PostgreSQL can undo either write, and River may
// complete a job long after its result was undone, so looking once is not enough.
func (n *Node) replaceLost(ctx context.Context, awaited []string) error {
	rows, _ := n.pool.Query(ctx, `SELECT unnest($1::text[])
		EXCEPT SELECT args->>'key' FROM river_job WHERE state = ANY($2::text[]::river_job_state[])
		EXCEPT SELECT key FROM evaluations WHERE key = ANY($1)`, awaited, unlessQueued.ByState)
	lost, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if jobs := n.results.jobs(lost); len(jobs) > 0 {
		return n.offer(ctx, jobs)
	}
	return err
}
