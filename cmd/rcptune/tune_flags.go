package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/families"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
)

// tuneFlags are the flags of tune that take more than being stored in the request.
type tuneFlags struct {
	cmd                               *cobra.Command
	request                           studies.Request
	in                                *input
	trials, width, classes, generated *int
	scenario, features                *string
	space, family, start, proposer    *string
	seed                              *uint64
	irace                             iraceFlags
	set, ranges, test                 []string
}

// check fills in the request's limits and settings.
func (f *tuneFlags) check() error {
	if f.request.Time == 0 || f.cmd.Flags().Changed("trials") {
		f.request.Trials = *f.trials
	}
	if f.cmd.Flags().Changed("time") && f.request.Time <= 0 {
		return errors.New("--time must be positive")
	}
	settings := &f.request.Settings
	settings.Space = *f.space
	settings.Seed = *f.seed
	settings.Width = *f.width
	settings.MaxClasses = *f.classes
	settings.Proposer = *f.proposer
	settings.FromNothing = *f.start == studies.FromNothing
	settings.Set = map[string]string{}
	settings.Ranges = map[string]policy.Range{}
	for i, setting := range slices.Concat(f.set, f.ranges) {
		name, value, found := strings.Cut(setting, "=")
		var err error
		switch {
		case !found:
			return fmt.Errorf("%q needs the form NAME=VALUE for --set, or NAME=LOW:HIGH for --range", setting)
		case i < len(f.set):
			settings.Set[name] = value
		default:
			if settings.Ranges[name], err = studies.ParseRange(value); err != nil {
				return fmt.Errorf("--range %s: %w", name, err)
			}
		}
	}
	if _, err := settings.Normalised(); err != nil {
		return err
	}
	return studies.CheckName(f.request.Name)
}

// read loads the files that the flags name.
func (f *tuneFlags) read(paths []string, workers *int) (err error) {
	if p := f.functionPipe(); p != nil {
		return f.readFunction(p, workers)
	} else if *f.scenario != "" || f.irace.any() {
		return f.readScenario(paths, workers)
	} else if *f.features != "" {
		return usagef("--features needs --scenario")
	}
	if *f.start != "" && *f.start != studies.FromNothing {
		if f.request.Start, err = readPolicy(*f.start); err != nil {
			return err
		}
	}
	if len(paths) == 0 && f.test != nil {
		return usagef("--test needs a PATH with the other instances")
	} else if len(paths) == 0 {
		return nil
	}
	set, err := f.in.load(slices.Concat(paths, f.test))
	if err != nil {
		return err
	}
	f.request.Subject = &studies.Projects{Instances: f.in.distinct(set), Bounds: set.Bounds}
	if f.test == nil {
		return nil
	}
	tests, _ := instance.Load(f.test...) // its faults have been reported, or skipped
	if len(tests.Instances) == 0 {
		return fmt.Errorf("no instances in %s", strings.Join(f.test, ", "))
	}
	for _, in := range tests.Instances {
		f.request.Settings.Test = append(f.request.Settings.Test, in.Hash())
	}
	return nil
}

// complete adds to the request what comes from the database.
func (f *tuneFlags) complete(r studies.Runner) (err error) {
	ctx := f.cmd.Context()
	if _, isProgram := f.request.Subject.(*studies.Program); f.request.Finish && !isProgram {
		f.request, err = r.Finishing(ctx, f.request.Name, f.request.Subject)
		return err
	}
	if f.functionPipe() == nil {
		f.request.Command = commandLine(f.cmd)
	}
	if f.request.Subject != nil {
		return nil
	}
	if isDemonstration, err := f.isDemonstration(r.Store); err != nil {
		return err
	} else if isDemonstration {
		f.demonstrate()
	}
	count := 0
	if f.cmd.Flags().Changed("generated") {
		count = *f.generated
	}
	instances, err := r.Generated(ctx, f.request.Name, *f.family, count)
	if err == nil && strings.HasPrefix(instances[0].Name, families.Demonstration) {
		warn(f.cmd, "no PATH is given, so this is a demonstration on generated workshop projects, which are unlike the shipped policy's")
	}
	f.request.Subject = &studies.Projects{Instances: instances}
	return err
}

// commandLine writes the command again, without the flags that change no result. One of those may hold a password.
func commandLine(cmd *cobra.Command) string {
	incidental := []string{"db", "out", "workers", "no-work", "format", "finish"}
	words := append([]string{"rcptune", cmd.Name()}, cmd.Flags().Args()...)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			values = list.GetSlice()
		}
		for _, value := range values {
			if !slices.Contains(incidental, flag.Name) {
				words = append(words, "--"+flag.Name+"="+value)
			}
		}
	})
	return text.Name(text.CommandLine(words))
}

// settleOut chooses the policy's file, and checks now that it can be written.
func (f *tuneFlags) settleOut(db *store.Store, file *string) error {
	run, err := db.Run(f.cmd.Context(), f.request.Name, 0)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	wroteElsewhere := !f.cmd.Flags().Changed("out") && run.PolicyFile != "" && run.PolicyFile != db.Portable(*file)
	if wroteElsewhere && f.request.Finish {
		*file = db.Path(run.PolicyFile)
	} else if wroteElsewhere {
		warn(f.cmd, "note: the study last wrote to %s; without --out it now writes to %s", db.Path(run.PolicyFile), *file)
	}
	f.request.Out = *file
	return atomicfile.Check(*file)
}
