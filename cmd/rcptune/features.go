package main

import (
	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/table"
)

func featuresCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "features PATH…",
		Short:   "Print the size, NC, RF, RS and order strength of instances",
		Example: "  rcptune features j30.sm.zip --format csv",
	}
	in, out := newInput(cmd), newOutput(cmd)
	cmd.RunE = func(_ *cobra.Command, paths []string) error {
		set, err := in.load(paths)
		if err != nil {
			return err
		}
		type record struct {
			Instance string `json:"instance"`
			features.Features
		}
		var records []record
		t := table.New("instance", "activities", "resources", "nc", "rf", "rs", "os", "critical_path")
		for _, project := range set.Instances {
			f := features.Of(project)
			records = append(records, record{project.Name, f})
			t.Add(project.Name, f.Activities, f.Resources, table.Fixed(f.NC, 3), table.Fixed(f.RF, 3), table.Fixed(f.RS, 3), table.Fixed(f.OS, 3), f.CriticalPath)
		}
		return out.print(records, t)
	}
	return cmd
}
