package main

import (
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/families"
	"github.com/rcptune/rcptune/internal/progress"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

const defaultTrials = 300

func tuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune [PATH…]",
		Short: "Learn a policy from instances",
		Long: `Learn a plan for each class of instances and budget, write the policy, and
compare it with ASP and Compound on instances that it never tuned on. Without a
PATH it uses generated instances.

Every finished trial is stored. The same command resumes an interrupted study,
and a higher --trials or --time extends a finished one.`,
		Example: `  rcptune tune
  rcptune tune j30.sm.zip j60.sm.zip --study psplib --space paper --budget 100,1000 --time 5m
  rcptune tune instances/ more/ --study lab --retune --time 8h
  rcptune tune instances/ --db postgres://host/rcptune --width 64 --time 1h`,
	}
	in, out, flags := newInput(cmd).withBounds(), newOutput(cmd), cmd.Flags()
	cmd.Args = cobra.ArbitraryArgs
	request := studies.Request{Cause: "command line"}
	flags.StringVar(&request.Name, "study", "default", "name of the study")
	flags.IntSliceVar(&request.Settings.Budgets, "budget", []int{100, 1000}, "budgets to tune for, in passes")
	flags.DurationVar(&request.Time, "time", 0, "the study's total time, such as 5m or 8h")
	flags.BoolVar(&request.Retune, "retune", false, "begin a new run from the study's policy, which is replaced only by a better one")
	trials := countFlag(cmd, "trials", defaultTrials, "the study's total of finished trials; no limit if only --time is given")
	space := choiceFlag(cmd, "space", "full", "plans to search", spaces...)
	width := countFlag(cmd, "width", 4, "trials in flight; raise it to feed many workers")
	classes := countFlag(cmd, "max-classes", 8, "most classes for each budget")
	generated := countFlag(cmd, "generated", families.DefaultCount, "instances to generate if there is no PATH")
	start := flags.String("from", "", "start from this "+policyUsage)
	file := flags.String("out", "policy.json", "policy file to write")
	database, seed, workers := databaseFlag(cmd), seedFlag(cmd), workersFlag(cmd)
	noWork := flags.Bool("no-work", false, "on PostgreSQL, leave all evaluation to other workers")

	cmd.RunE = func(cmd *cobra.Command, paths []string) (err error) {
		if request.Time == 0 || flags.Changed("trials") {
			request.Trials = *trials
		}
		if flags.Changed("time") && request.Time <= 0 {
			return usagef("--time must be positive")
		}
		request.Settings = tuner.Settings{Space: *space, Budgets: request.Settings.Budgets, Seed: *seed, Width: *width, MaxClasses: *classes}
		if _, err := request.Settings.Normalised(); err != nil {
			return usageError{err}
		}
		if err := studies.CheckName(request.Name); err != nil {
			return usageError{err}
		}
		if *noWork && !dsn.IsPostgres(*database) {
			return usagef("--no-work needs a postgres:// database")
		} else if *noWork {
			*workers = 0
		}
		if err := atomicfile.Check(*file); err != nil {
			return err
		}
		if *start != "" {
			if request.Start, err = readPolicy(*start); err != nil {
				return err
			}
		}
		set := new(instance.Set)
		if len(paths) == 0 {
			set.Instances, err = families.Generate(*generated)
		} else {
			set, err = in.load(paths)
		}
		if err != nil {
			return err
		}
		request.Instances, request.Bounds = set.Instances, set.Bounds

		e, err := startEngine(cmd.Context(), *database, *workers, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)))
		if err != nil {
			return err
		}
		defer e.stop()
		version, err := tune(cmd, e.Runner, request)
		if err != nil {
			return err
		}
		if err := studies.Publish(cmd.Context(), e.Store, request.Name, *file); err != nil {
			return err
		}
		return printTuned(out, version, *file)
	}
	return cmd
}

func tune(cmd *cobra.Command, r studies.Runner, request studies.Request) (store.Version, error) {
	meter := progress.New(cmd.ErrOrStderr())
	defer meter.Close()
	request.Opened = func(run store.Run) {
		if run.Trials > 0 {
			warn(cmd, "resuming study %q with %d finished trials", run.Name, run.Trials)
		} else {
			warn(cmd, "tuning study %q on %d instances, in space %s at budgets %v", run.Name, len(request.Instances), run.Settings.Space, run.Settings.Budgets)
		}
	}
	request.Progress = func(p tuner.Progress) { meter.Update(fmt.Sprintf("%s, %d trials", p.Phase, p.Trials), p.Done, p.Left) }
	version, err := r.Run(cmd.Context(), request)
	if err != nil && cmd.Context().Err() != nil {
		err = resumable{"the finished trials are stored"}
	} else if outage.IsDiskFull(err) {
		err = fmt.Errorf("%w; the finished trials are stored, so make room and repeat the command", err)
	}
	return version, err
}

func printTuned(out output, version store.Version, file string) error {
	learned, err := version.Policy()
	if err != nil {
		return err
	}
	record := learned.Provenance
	if version.Accepted {
		out.say("Wrote %s after %d trials. Classes: %d.", file, record.Trials, len(learned.Classes))
	} else {
		out.say("%s keeps the study's current policy.", file)
	}
	if version.Version > 1 {
		out.say("Version %d was %s.", version.Version, version.Decision)
	}
	if record.HeldOut == nil {
		warn(out.cmd, "note: only %d instances are held out, too few for a comparison", record.Test)
	} else {
		out.say("\nOn held-out instances, in %% above the %s, with 95 %% intervals.\n\"gain\" is the tuned policy's lead over the method:\n", record.Reference)
	}
	return out.print(struct {
		store.Version
		Out string `json:"out"`
		*policy.Provenance
	}{version, file, record}, report.ScoreTable(record.HeldOut))
}
