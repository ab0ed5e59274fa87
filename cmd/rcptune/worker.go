package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/service/cluster"
)

func workerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker [PATH…] --db URL",
		Short: "Evaluate plans for the studies on a PostgreSQL database",
		Long: `Evaluate plans for the studies on a PostgreSQL database. Workers need no files,
and may join and leave at any time. Keep the password out of the command line
with PGPASSWORD or ~/.pgpass. A worker runs no program but those of --scenario
or --command, which it takes with the same PATH and flags as tune.`,
		Example: "  rcptune worker --db postgres://lab@head-node/rcptune --idle-exit 5m",
	}
	database, cores, logger := cmd.Flags().String("db", "", "postgres:// URL"), workersFlag(cmd), logFlag(cmd)
	idle := cmd.Flags().Duration("idle-exit", 0, "exit after this long without work (default: never)")
	files := cmd.Flags().StringArray("scenario", nil, "also run this scenario's program; may be repeated")
	tests := cmd.Flags().StringArray("test", nil, "the test instances that the study was given with --test")
	keys := newScenarioFlags(cmd)
	var restricted restrictionFlags
	restricted.add(cmd)
	required(cmd, "db")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if !dsn.IsPostgres(*database) {
			return usagef("workers need a postgres:// database; a study on SQLite runs in one process")
		}
		if len(*files) == 0 && keys.any() {
			*files = []string{""}
		}
		if len(*files) == 0 && len(paths) > 0 {
			return usagef("%q is an argument too many; a PATH goes with --command", paths[0])
		}
		restrictions, err := restricted.parse()
		if err != nil {
			return usageError{err}
		}
		var scenarios []*scenario.Scenario
		for _, file := range *files {
			source := keys.source(file)
			source.Training = paths
			source.Test = *tests
			source.Restrictions = restrictions
			source.NeedsNoLimit = true
			s, err := scenario.Load(source)
			if err != nil {
				return err
			}
			scenarios = append(scenarios, s)
		}
		log := logger()
		joining := cmd.Context()
		if *idle > 0 {
			var cancel context.CancelFunc
			joining, cancel = context.WithTimeout(joining, max(*idle, time.Minute))
			defer cancel()
		}
		node, err := cluster.Join(joining, *database, cluster.Options{Cores: *cores, Log: log})
		if err != nil {
			return err
		}
		defer node.Leave()
		for _, s := range scenarios {
			if err := node.Allow(s); err != nil {
				return err
			}
		}
		log.Info("joined", "database", dsn.Redact(*database), "cores", *cores)
		defer log.Info("leaving")
		return node.Serve(cmd.Context(), *idle)
	}
	return cmd
}
