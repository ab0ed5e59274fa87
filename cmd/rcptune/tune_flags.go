package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/families"
	"github.com/rcptune/rcptune/internal/service/studies"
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
	space, family, start              *string
	seed                              *uint64
	irace                             iraceFlags
	set, ranges                       []string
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
	settings.Space, settings.Seed, settings.Width, settings.MaxClasses = *f.space, *f.seed, *f.width, *f.classes
	settings.FromNothing, settings.Set, settings.Ranges = *f.start == studies.FromNothing, map[string]string{}, map[string]policy.Range{}
	for i, text := range slices.Concat(f.set, f.ranges) {
		name, value, found := strings.Cut(text, "=")
		var err error
		switch {
		case !found:
			return fmt.Errorf("%q needs the form NAME=VALUE for --set, or NAME=LOW:HIGH for --range", text)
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
	if *f.scenario != "" || f.irace.any() {
		return f.readScenario(paths, workers)
	} else if *f.features != "" {
		return usagef("--features needs --scenario")
	}
	if *f.start != "" && *f.start != studies.FromNothing {
		if f.request.Start, err = readPolicy(*f.start); err != nil {
			return err
		}
	}
	if len(paths) == 0 {
		return nil
	}
	set, err := f.in.load(paths)
	if err == nil {
		f.request.Instances, f.request.Bounds = f.in.distinct(set), set.Bounds
	}
	return err
}

// complete adds to the request what comes from the database.
func (f *tuneFlags) complete(r studies.Runner) (err error) {
	ctx, count := f.cmd.Context(), 0
	switch {
	case f.request.Task != nil:
		return nil
	case f.request.Finish:
		bounds := f.request.Bounds
		f.request, err = r.Finishing(ctx, f.request.Name)
		f.request.Bounds = bounds
		return err
	case f.request.Instances != nil:
		return nil
	}
	if f.cmd.Flags().Changed("generated") {
		count = *f.generated
	}
	if f.request.Instances, err = r.Generated(ctx, f.request.Name, *f.family, count); err == nil && strings.HasPrefix(f.request.Instances[0].Name, families.Demonstration) {
		warn(f.cmd, "no PATH is given, so this is a demonstration on generated workshop projects, which are unlike the shipped policy's")
	}
	return err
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
