package main

import (
	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/store"
)

func dbCommand() *cobra.Command {
	return group("db", "Back up a database, or move it to PostgreSQL", backupCommand(), copyCommand())
}

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "backup FILE", Short: "Write a consistent copy of a SQLite database, also while it is in use",
		Example: "  rcptune db backup friday.db --db rcptune.db", Args: exactly("FILE"),
	}
	withStore(cmd, func(db *store.Store, args []string) error { return db.Backup(cmd.Context(), args[0]) })
	return cmd
}

func copyCommand() *cobra.Command {
	return &cobra.Command{
		Use: "copy FROM TO", Short: "Copy a whole database into an empty one",
		Example: "  rcptune db copy rcptune.db postgres://host/rcptune", Args: exactly("FROM", "TO"),
		RunE: func(cmd *cobra.Command, args []string) error {
			from, err := store.OpenExisting(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			defer from.Close()
			to, err := store.Open(cmd.Context(), args[1])
			if err != nil {
				return err
			}
			defer to.Close()
			rows, err := from.CopyTo(cmd.Context(), to)
			if err == nil {
				warn(cmd, "copied %d rows to %s", rows, dsn.Redact(args[1]))
			}
			return err
		},
	}
}
