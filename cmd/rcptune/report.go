package main

import (
	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/store"
)

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "report STUDY", Short: "Write a study's report as HTML, with its plots and tables",
		Example: "  rcptune report default --out report", Args: exactly("STUDY"),
	}
	out := cmd.Flags().String("out", "report", "output folder")
	tuning := countFlag(cmd, "run", 0, "which of the study's tunings (default: the one under way, or else that of the current policy)")
	withStore(cmd, func(db *store.Store, args []string) error {
		study, err := report.OpenStudy(cmd.Context(), db, args[0], *tuning, new(report.Memo))
		if err != nil {
			return err
		}
		r, err := study.Report(cmd.Context())
		if err != nil {
			return err
		}
		if err := r.Write(*out); err != nil {
			return err
		}
		printAnswer(cmd, r, *out)
		return nil
	})
	return cmd
}
