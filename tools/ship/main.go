// Command ship remakes the shipped policies, on generated instances only. Each study begins with
// the policy that is shipped now, and changes it where that gains and harms no set of projects.
// It keeps its studies in a database, so the same command resumes.
//
//	go run ./tools/ship
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/progress"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := ship(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "ship:", err)
		os.Exit(1)
	}
}

func ship(ctx context.Context) error {
	database := flag.String("db", "shipped.db", "keeps the studies")
	folder := flag.String("out", "policy/shipped", "folder to write to")
	spaces := flag.String("spaces", "full,justified,paper", "those to remake")
	everywhere := flag.Bool("everywhere", false, "tune at every RS, as after a change of the solver")
	flag.Parse()

	db, err := store.Open(ctx, *database)
	if err != nil {
		return err
	}
	defer db.Close()
	runner := studies.Runner{Store: db, Evaluator: func(own []*instance.Instance) tuner.Evaluator { return tuner.NewLocal(own, 0) }}
	for space := range strings.SplitSeq(*spaces, ",") {
		file, err := remake(ctx, runner, space, *everywhere)
		if err != nil {
			return fmt.Errorf("%s: %w", space, err)
		}
		if err := atomicfile.Write(filepath.Join(*folder, space+".json"), []byte(file)); err != nil {
			return err
		}
	}
	return nil
}

// remake takes a space through its steps, and returns the policy's file.
func remake(ctx context.Context, runner studies.Runner, space string, everywhere bool) (file string, _ error) {
	latest, err := policy.Shipped(space)
	if err != nil {
		return "", err
	}
	for _, s := range recipes[space].steps {
		instances, err := s.instances(everywhere)
		if err != nil {
			return "", err
		}
		version, err := tune(ctx, runner, space, s, instances, latest)
		if err != nil {
			return "", err
		}
		if latest, err = version.Policy(); err != nil {
			return "", err
		}
		file = version.File
	}
	return file, nil
}

func tune(ctx context.Context, runner studies.Runner, space string, s step, instances []*instance.Instance, start *policy.Policy) (store.Version, error) {
	const maxClasses = 12
	name := space + s.suffix
	// An interrupted study keeps its start, though the shipped file may have been written since.
	if _, err := runner.Store.Run(ctx, name, 0); !errors.Is(err, store.ErrNotFound) {
		start = nil
	}
	meter := progress.New(os.Stderr)
	defer meter.Close()
	r := recipes[space]
	return runner.Run(ctx, studies.Request{
		Name: name, Subject: &studies.Projects{Instances: instances}, Trials: r.trials, Start: start, Cause: "shipping",
		// From nothing but the start, whose classes then count as the new policy's own.
		Settings: tuner.Settings{Space: space, Budgets: s.budgets, Seed: 1, MaxClasses: maxClasses, FromNothing: true, Set: r.set, Ranges: r.ranges},
		Progress: func(p tuner.Progress) {
			meter.Update(fmt.Sprintf("%s: %s, %d trials", name, p.Phase, p.Trials), p.Done, p.Left)
		},
	})
}
