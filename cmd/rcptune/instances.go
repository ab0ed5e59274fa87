package main

import (
	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/analysis/results"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/store"
)

func instancesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "instances STUDY", Short: "List a study's instances with their roles: training, validation or test",
		Example: "  rcptune instances default --format csv", Args: exactly("STUDY"),
	}
	out := newOutput(cmd)
	withTuning(cmd, func(db *store.Store, tuning store.Run) error {
		members, err := results.Instances(cmd.Context(), db, tuning)
		if err != nil {
			return err
		}
		if len(members) < tuning.Instances {
			warn(cmd, "note: the instances' names are not stored; an earlier release made this tuning, or it has not begun")
		}
		t := table.New("instance", "role")
		for _, member := range members {
			t.Add(member.Name, member.Role)
		}
		return out.print(members, t)
	})
	return cmd
}
