package main

import (
	"context"
	"log/slog"
	"os"
	"time"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/service/cluster"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// engine is what runs studies: a database, and cores here or in a cluster.
type engine struct {
	studies.Runner
	node *cluster.Node // nil on SQLite
}

// startEngine opens a database. Cores is the number to use on this machine; on
// SQLite 0 means as many as the runtime allows, and on PostgreSQL none.
func startEngine(ctx context.Context, open func(context.Context, string) (*store.Store, error), database string, cores int, log *slog.Logger) (e engine, err error) {
	if e.Store, err = open(ctx, database); err != nil {
		return e, err
	}
	if e.Store.OnNetwork() {
		log.Warn("the database is on a network file system, so it runs without a write-ahead log, which is safe but slower; a local disk or PostgreSQL is better")
	}
	if !dsn.IsPostgres(database) {
		e.Evaluator = func(instances []*instance.Instance) tuner.Evaluator { return tuner.NewLocal(instances, cores) }
		e.Executor = func(s *scenario.Scenario) (program.Executor, error) { return program.Local(s, cores) }
		return e, nil
	}
	checkEvery, _ := time.ParseDuration(os.Getenv("RCPTUNE_CHECK_EVERY")) // for stress tests; otherwise the default
	if e.node, err = cluster.Join(ctx, database, cluster.Options{Cores: cores, Coordinate: true, Log: log, CheckEvery: checkEvery}); err != nil {
		e.stop()
		return e, err
	}
	e.Evaluator, e.Executor = e.node.Evaluator, e.node.Executor
	return e, nil
}

func (e engine) stop() {
	if e.node != nil {
		e.node.Leave()
	}
	_ = e.Store.Close() // every write was already durable
}
