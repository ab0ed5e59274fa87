package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

func trialsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trials STUDY",
		Short: "List the trials of a study",
		Long: `List the trials of a study. The sampler's value is the mean percentage above the
lower bound, and compares only within a budget and niche. A program's is the cost
of the trial's run. A pruned trial lost its race, or its run gave no cost; a
failed one was interrupted, and runs again when the study resumes.`,
		Example: "  rcptune trials default --format csv", Args: exactly("STUDY"),
	}
	out := newOutput(cmd)
	withTuning(cmd, func(db *store.Store, run store.Run) error {
		alive := db.IsRunning(cmd.Context(), run.Name)
		trials, err := db.Trials(run.ID).List(cmd.Context(), 0, -1)
		if err != nil {
			return err
		}
		for i, trial := range trials {
			if trial.State == tuner.Running && !alive {
				trials[i].State = tuner.Failed
			}
		}
		return out.print(trials, trialTable(trials, out.isTable()))
	})
	return cmd
}

// trialTable gives each parameter a column, or all of them one.
func trialTable(trials []tuner.Trial, joined bool) *table.Table {
	names := report.TrialParameters(trials)
	t := table.New("number", "state", "budget", "niche", "value", "difference", "runs")
	if joined {
		t.Header = append(t.Header, "proposer", "params")
	} else {
		t.Header = append(append(t.Header, names...), "proposer")
	}
	for _, trial := range trials {
		row := []any{trial.Number, trial.State, trial.Budget, trial.Niche, nil, nil, trial.Runs}
		if trial.Runs > 0 {
			row[4], row[5] = table.Fixed(trial.Value, 3), table.Fixed(trial.Difference, 3)
		}
		var pairs []string
		for _, name := range names {
			if value, given := trial.Params[name]; !joined {
				row = append(row, value)
			} else if given {
				pairs = append(pairs, fmt.Sprint(name, "=", value))
			}
		}
		t.Add(append(row, trial.Proposer, strings.Join(pairs, " "))...)
	}
	return t
}
