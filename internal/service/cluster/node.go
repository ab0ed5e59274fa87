// Package cluster spreads a study's evaluations over machines, as River jobs in
// the study's PostgreSQL database.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
	"github.com/riverqueue/river/rivertype"

	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/database/postgres"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/version"
	"github.com/rcptune/rcptune/store"
)

// River's defaults suit long, rare jobs with side effects. Ours are short,
// frequent and repeatable.
const (
	// Each new job wakes every idle worker, so a shorter pause floods the database.
	fetchCooldown = 8 * time.Millisecond
	fetchPoll     = 100 * time.Millisecond
	// Only a lost worker or database fails an attempt, so a job should not run out.
	maxAttempts = 1000
	retention   = time.Minute
)

// protocol must be equal between a coordinator and its workers. It changes with
// the job format, and with any change to what the solver returns.
func protocol() string { return "3-" + planspace.Probe() }

// Options describe a node.
type Options struct {
	// Cores is the number of jobs to work at once. A coordinator may have none.
	Cores int
	// Coordinate lets the node hand out evaluations.
	Coordinate bool
	Log        *slog.Logger
	// CheckEvery is the pause between a coordinator's checks for lost jobs; 5 seconds by default.
	CheckEvery time.Duration

	protocol string  // replaced in tests
	solve    solveFn // replaced in the benchmark of many workers
}

// Node is one process's part in a cluster: a worker, a coordinator, or both.
type Node struct {
	Options
	pool    *pgxpool.Pool
	client  *river.Client[pgx.Tx]
	worker  *worker
	results results
	costs   costs
	// programs holds the program.Executor of each allowed scenario, by fingerprint.
	programs sync.Map

	cancel context.CancelFunc
	tasks  sync.WaitGroup
}

// Join connects to a database, creates what it lacks, and starts working. It waits
// out an outage.
func Join(ctx context.Context, url string, options Options) (*Node, error) {
	n := &Node{Options: options}
	if n.protocol == "" {
		n.protocol = protocol()
	}
	// A batch job that starts during an outage should not give up its turn.
	warned := false
	err := outage.Retry(ctx, func() error {
		err := n.join(ctx, url)
		if outage.IsPassing(err) && !warned {
			n.Log.Warn("waiting for the database", "database", dsn.Redact(url), "error", dsn.Scrub(err, url))
			warned = true
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", dsn.Redact(url), dsn.Scrub(err, url))
	}
	return n, nil
}

func (n *Node) join(ctx context.Context, url string) (err error) {
	defer func() {
		if err != nil && n.pool != nil {
			n.pool.Close()
		}
	}()
	config, err := postgres.Config(url)
	if err != nil {
		return err
	}
	if err := postgres.CheckSessions(ctx, config.ConnConfig); err != nil {
		return err
	}
	// Jobs and their results can be made again, so they need not wait for the disk.
	// A pooler would refuse this as a parameter of the connection.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "SET synchronous_commit = off")
		return err
	}
	if config.MaxConns = 2; n.Coordinate {
		config.MaxConns = 6
	}
	if n.pool, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		return err
	}
	if err := n.prepare(ctx, url); err != nil {
		return err
	}
	link := &link{log: n.Log, ping: n.pool.Ping} // it has connected, so its errors hold no part of a password
	n.worker = &worker{node: n, lastBusy: time.Now(), running: map[int64]int{}}
	workers := river.NewWorkers()
	river.AddWorker(workers, n.worker)
	queues := map[string]river.QueueConfig{n.queue(): {MaxWorkers: n.Cores}}
	if n.Cores == 0 {
		// River maintains the queue only from a started client, which needs some queue.
		queues = map[string]river.QueueConfig{"none": {MaxWorkers: 1, FetchPollInterval: time.Minute}}
	}
	n.client, err = river.NewClient(riverpgxv5.New(n.pool), &river.Config{
		Queues: queues, Workers: workers, Logger: slog.New(quiet{n.Log.Handler(), link}),
		FetchCooldown: fetchCooldown, FetchPollInterval: fetchPoll,
		// No job is cancelled for being slow. That of a dead worker loses its lease instead.
		JobTimeout: -1, MaxAttempts: maxAttempts, RetryPolicy: retryAtOnce{},
		CompletedJobRetentionPeriod: retention, CancelledJobRetentionPeriod: retention,
		// Workers come and go, and only the leader clears old jobs away.
		LeaderElectionDisabled: !n.Coordinate,
	})
	if err != nil {
		return err
	}
	ctx, n.cancel = context.WithCancel(context.WithoutCancel(ctx))
	if err := n.client.Start(ctx); err != nil {
		n.cancel()
		return err
	}
	n.tasks.Go(func() { link.watch(ctx) })
	if n.Coordinate {
		n.results.waiting = map[string][]*waiter{}
		n.tasks.Go(func() { n.collect(ctx) })
		n.tasks.Go(func() { n.supervise(ctx) })
	}
	if n.Cores > 0 {
		n.tasks.Go(func() { n.report(ctx) })
	}
	return nil
}

func (n *Node) queue() string { return "evaluate-" + n.protocol }

// prepare checks or records the protocol, and creates the tables.
func (n *Node) prepare(ctx context.Context, url string) error {
	// First, or a newer worker would upgrade the schema under its coordinator.
	if err := n.compatible(ctx); !n.Coordinate && errors.Is(err, errIncompatible) {
		return err
	}
	db, err := store.Open(ctx, url)
	if err != nil {
		return errors.Unwrap(err) // Join names the database
	}
	if err := db.Close(); err != nil {
		return err
	}
	migrator, err := rivermigrate.New(riverpgxv5.New(n.pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	// The open transaction holds the lock, and the migrator uses another connection.
	ctx = postgres.WithLimit(ctx, 10*time.Minute)
	return pgx.BeginFunc(ctx, n.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock(hashtext('rcptune river'))"); err != nil {
			return err
		}
		if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil || !n.Coordinate {
			return err
		}
		// Nobody would write the protocol or the tables again, so both wait for the disk.
		_, err := tx.Exec(ctx, `INSERT INTO cluster (protocol) VALUES ($1) ON CONFLICT (single) DO UPDATE SET protocol = $1
			RETURNING set_config('synchronous_commit', 'on', true)`, n.protocol)
		return err
	})
}

var errIncompatible = errors.New("this worker is incompatible with the coordinator")

func (n *Node) compatible(ctx context.Context) error {
	var theirs string
	err := n.pool.QueryRow(ctx, "SELECT COALESCE((SELECT protocol FROM cluster), $1)", n.protocol).Scan(&theirs)
	if err == nil && theirs != n.protocol {
		return fmt.Errorf("%w, and could give other results: it has protocol %s (rcptune %s), the coordinator %s; use the same rcptune on both, and after an upgrade start the coordinator first",
			errIncompatible, n.protocol, version.String(), theirs)
	}
	return err
}

// Serve waits until ctx ends, the node has had no job for idle (if positive), or
// an incompatible coordinator takes over.
func (n *Node) Serve(ctx context.Context, idle time.Duration) error {
	for idle <= 0 || n.worker.idleFor() < idle {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(time.Second):
		}
		if err := n.compatible(ctx); errors.Is(err, errIncompatible) {
			return err
		}
	}
	return nil
}

// Leave stops the node. Jobs that it was working go back to the queue.
func (n *Node) Leave() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	err := n.client.StopAndCancel(ctx)
	n.cancel()
	n.tasks.Wait()
	if err == nil { // otherwise the database is away, and closing would wait for it
		_, _ = n.pool.Exec(ctx, "DELETE FROM workers WHERE id = $1", n.client.ID()) // it would also expire
		n.pool.Close()
	}
}

type retryAtOnce struct{}

func (retryAtOnce) NextRetry(*rivertype.JobRow) time.Time { return time.Now().Add(time.Second) }
