package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/instance"
)

func convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert PATH… --to FORMAT",
		Short: "Write instances in another format",
		Long: `Write instances in another format: one to standard output or a file, any number
to a folder. The formats sm and rcp always get dummies, and only json and csv
keep the names of activities and resources.`,
		Example: `  rcptune convert tasks.csv --to sm
  rcptune convert j301_1.sm --out j301_1.dzn
  rcptune convert j30.sm.zip --to json --out j30-json`,
	}
	in := newInput(cmd)
	format := choiceFlag(cmd, "to", "", "format, unless the extension of --out gives it", instanceFormats...)
	out := cmd.Flags().String("out", "", "file with the format's extension, or folder")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(*out), "."))
		info, err := os.Stat(*out)
		toFile := slices.Contains(instanceFormats, extension) && (err != nil || !info.IsDir())
		if *format == "" && toFile {
			*format = extension
		} else if *format == "" {
			return usagef("give the format with --to")
		}
		set, err := in.load(paths)
		switch {
		case err != nil:
			return err
		case len(set.Instances) > 1 && (*out == "" || toFile):
			return usagef("there are %d instances, so --out must name a folder", len(set.Instances))
		case toFile:
			return writeInstance(*out, set.Instances[0], *format)
		case *out == "":
			data, err := set.Instances[0].Encode(instance.Format(*format))
			if err == nil {
				_, err = cmd.OutOrStdout().Write(data)
			}
			return err
		}
		return writeInstances(cmd, *out, set.Instances, *format)
	}
	return cmd
}
