package main

import (
	"context"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/families"
)

var instanceFormats = []string{"sm", "rcp", "dzn", "json", "csv"}

func generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate --out DIR",
		Short: "Generate instances for a grid of size, NC, RF and RS",
		Long:  "Generate instances in the manner of ProGen. The default grid is that of PSPLIB's J30.",
		Example: `  rcptune generate --out instances
  rcptune generate --out big --activities 120,300 --nc 1.8 --rf 0.5,1 --rs 0.1,0.3 --count 5
  rcptune generate --out workshop --family demonstration --count 300`,
		Args: atMost(0),
	}
	flags := cmd.Flags()
	out := flags.String("out", "", "folder to write to")
	sizes := flags.IntSlice("activities", []int{30}, "numbers of activities, without dummies")
	ncs := flags.Float64Slice("nc", []float64{1.5, 1.8, 2.1}, "network complexities")
	rfs := flags.Float64Slice("rf", []float64{0.25, 0.5, 0.75, 1}, "resource factors")
	rss := flags.Float64Slice("rs", []float64{0.2, 0.5, 0.7, 1}, "resource strengths")
	resources := countFlag(cmd, "resources", 4, "number of resources")
	maxDuration := countFlag(cmd, "max-duration", 10, "longest duration")
	maxDemand := countFlag(cmd, "max-demand", 10, "largest demand")
	repeats, seed := countFlag(cmd, "count", 10, "instances for each combination"), seedFlag(cmd)
	format := choiceFlag(cmd, "to", "sm", "file format", instanceFormats...)
	family := choiceFlag(cmd, "family", "", "write --count instances of a built-in family instead of a grid", families.Names()...)
	required(cmd, "out")
	for _, name := range []string{"activities", "nc", "rf", "rs", "resources", "max-duration", "max-demand"} {
		cmd.MarkFlagsMutuallyExclusive("family", name)
	}

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *family != "" {
			projects, err := families.Seeded(*family, *repeats, *seed)
			if err != nil {
				return err
			}
			return writeInstances(cmd, *out, projects, *format, encoder(*format))
		}
		var specs []instance.Spec
		for _, size := range *sizes {
			for _, nc := range *ncs {
				for _, rf := range *rfs {
					for _, rs := range *rss {
						specs = append(specs, instance.Spec{Activities: size, NC: nc, RF: rf, RS: rs, Resources: *resources, MaxDuration: *maxDuration, MaxDemand: *maxDemand})
					}
				}
			}
		}
		total := len(specs) * *repeats
		err := each(cmd, "generating", total, runtime.GOMAXPROCS(0), func(_ context.Context, i int) error {
			// Seeds are spaced apart, so that two of them give disjoint sets.
			project, err := instance.Generate(specs[i / *repeats], (*seed-1)*1_000_000+uint64(i%*repeats)+1)
			if err != nil {
				return usageError{err}
			}
			return writeInstance(fileFor(*out, project.Name, *format), project, encoder(*format))
		})
		if err == nil {
			warn(cmd, "wrote %d instances to %s", total, *out)
		}
		return err
	}
	return cmd
}

type encodeFunc func(*instance.Instance) ([]byte, error)

func encoder(format string) encodeFunc {
	return func(project *instance.Instance) ([]byte, error) { return project.Encode(instance.Format(format)) }
}

func writeInstance(path string, project *instance.Instance, encode encodeFunc) error {
	data, err := encode(project)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, data)
}

func writeInstances(cmd *cobra.Command, folder string, projects []*instance.Instance, format string, encode encodeFunc) error {
	for _, project := range projects {
		if err := writeInstance(fileFor(folder, project.Name, format), project, encode); err != nil {
			return err
		}
	}
	warn(cmd, "wrote %d instances to %s", len(projects), folder)
	return nil
}
