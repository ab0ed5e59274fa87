// Command programs compares tuners on other people's kinds of program: the built-in
// algorithms, or folders with a runner. The peers need Debian's python3-optuna and r-cran-irace.
//
//	go run ./tools/programs --tuners auto,irace,optuna --runs 300,1000
package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/pflag"

	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/tools/programs/algorithms"
)

func main() {
	if err := compare(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "programs:", err)
		os.Exit(1)
	}
}

// contest is one tuner's attempt at a subject.
type contest struct {
	*subject
	runs, seed int
}

type tunerFunc func(context.Context, contest) (choice, error)

var peers = map[string]tunerFunc{"irace": irace, "optuna": optuna}

type benchmark struct {
	subjects             []*subject
	tuners               []string
	runs                 []int
	firstSeed, seedCount int
	results              *results
}

func (b *benchmark) seeds() (seeds []int) {
	for i := range b.seedCount {
		seeds = append(seeds, b.firstSeed+i)
	}
	return seeds
}

func compare(ctx context.Context) error {
	if len(os.Args) > 1 && os.Args[1] == runnerMode {
		return runOnce(os.Args[2:])
	}
	var b benchmark
	pflag.StringSliceVar(&b.tuners, "tuners", []string{"auto", "irace", "optuna"}, "irace, optuna, or rcptune's: a proposer, half, features, or the path of a binary")
	pflag.IntSliceVar(&b.runs, "runs", []int{300, 1000, 5000}, "tuning budgets")
	pflag.IntVar(&b.seedCount, "seeds", 20, "repetitions of each tuner")
	pflag.IntVar(&b.firstSeed, "first-seed", 1, "the first of them")
	names := pflag.StringSlice("programs", nil, "built-in algorithms, or folders (default: all built-in ones)")
	files := pflag.StringSlice("results", []string{"tools/programs/peers.csv", "results.csv"}, "known results; new ones go to the last")
	workers := pflag.Int("workers", runtime.GOMAXPROCS(0), "attempts at once")
	pflag.Parse()

	scratch, err := os.MkdirTemp("", "programs")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if b.subjects, err = subjectsNamed(*names, scratch); err != nil {
		return err
	}
	if b.results, err = readResults(*files); err != nil {
		return err
	}
	if err := b.measure(ctx, *workers); err != nil {
		return err
	}
	return b.summarise(ctx)
}

func subjectsNamed(names []string, scratch string) (subjects []*subject, _ error) {
	all := algorithms.All()
	if names == nil {
		for _, a := range all {
			names = append(names, a.Name)
		}
	}
	for _, name := range names {
		folder, err := filepath.Abs(name)
		if err != nil {
			return nil, err
		}
		var s *subject
		if at := slices.IndexFunc(all, func(a algorithms.Algorithm) bool { return a.Name == name }); at >= 0 {
			s, err = builtIn(all[at], scratch)
		} else {
			s, err = outside(folder, scratch)
		}
		if err != nil {
			return nil, err
		}
		subjects = append(subjects, s)
	}
	return subjects, nil
}

// measure makes the attempts whose results are not known.
func (b *benchmark) measure(ctx context.Context, workers int) error {
	var attempts []attempt
	subjects := map[string]*subject{}
	for _, runs := range b.runs {
		for _, seed := range b.seeds() {
			for _, s := range b.subjects {
				subjects[s.name] = s
				for _, tuner := range b.tuners {
					a := attempt{s.name, tuner, runs, seed}
					if _, known := b.results.quality[a]; !known {
						attempts = append(attempts, a)
					}
				}
			}
		}
	}
	return work.For(ctx, len(attempts), workers, func(ctx context.Context, i int) error {
		a := attempts[i]
		s := subjects[a.subject]
		chosen, err := tunerNamed(a.tuner)(ctx, contest{s, a.runs, a.seed})
		if err != nil {
			return fmt.Errorf("%s on %s: %w", a.tuner, a.subject, err)
		}
		quality, err := s.quality(ctx, chosen)
		if err != nil {
			return err
		}
		return b.results.add(a, quality)
	})
}
