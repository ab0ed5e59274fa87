package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/store"
)

// definitionCommand gives the Python package the parameters of a stored tuning. Only the pipe has it.
func definitionCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "definition STUDY", Args: exactly("STUDY")}
	newOutput(cmd)
	withTuning(cmd, func(_ *store.Store, tuning store.Run) error {
		_, err := fmt.Fprintln(cmd.OutOrStdout(), cmp.Or(tuning.Definition, "{}"))
		return err
	})
	return cmd
}
