package main

import (
	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/analysis/results"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/store"
)

func resultsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "results STUDY",
		Short: "List the stored runs of a study's target, for your own statistics",
		Long: `List every run of a program, or the sampler's runs after its search. Those of the
stage "score" make the held-out table. A program's cost is what it printed; the
sampler's is in % above the table's reference, beside the makespan.`,
		Example: "  rcptune results default --format csv", Args: exactly("STUDY"),
	}
	out := newOutput(cmd)
	withTuning(cmd, func(db *store.Store, tuning store.Run) error {
		list, err := results.Of(cmd.Context(), db, tuning)
		if err != nil {
			return err
		}
		t := table.New("instance", "role", "seed", "replicate", "stage", "trial", "method", "cost", "seconds", "penalised", "capped", "makespan", "budget")
		for _, r := range list {
			var makespan, capped any
			if r.Makespan > 0 {
				makespan = r.Makespan
			}
			if r.Penalised != nil {
				capped = r.Capped
			}
			t.Add(r.Instance, r.Role, r.Seed, r.Replicate, r.Stage, cell(r.Trial), r.Method, cell(r.Cost), cell(r.Seconds), cell(r.Penalised), capped, makespan, r.Budget)
		}
		return out.print(list, t)
	})
	return cmd
}

// cell is empty for nil.
func cell[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}
