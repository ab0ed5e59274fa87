// Command tuners compares rcptune's tuner with general ones, on the same space,
// instances and solver. It needs Debian's python3-optuna and r-cran-irace.
//
//	go run ./tools/tuners PATH…
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/table"
)

func main() {
	if err := compare(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "tuners:", err)
		os.Exit(1)
	}
}

var peers = map[string]func(context.Context, *contest) (space.Params, error){
	"optuna": optuna, "irace": irace,
}

func compare(ctx context.Context) error {
	spaceName := flag.String("space", planspace.Full, "the space of plans")
	budget := flag.Int("budget", 200, "passes for each run")
	schedules := flag.Int64("schedules", 1_800_000, "schedules for each peer; rcptune gets a third")
	seeds := flag.Int("seeds", 10, "repetitions of each tuner")
	names := flag.String("peers", "evolution,model,tpe,random,optuna,irace", "the peers, and rcptune's other proposers; all get its starting points")
	flag.Parse()

	set, err := instance.Load(flag.Args()...)
	if err != nil {
		return err
	}
	arena, err := newArena(*spaceName, *budget, set.Instances)
	if err != nil {
		return err
	}
	results := table.New("tuner", "schedules", "held-out %", "low", "high", "behind auto", "low", "high")
	var ours []float64
	for _, name := range strings.FieldsFunc("auto,start,"+*names, func(r rune) bool { return r == ',' }) {
		var qualities []float64
		var spent int64
		for seed := range *seeds {
			c := &contest{arena: arena, seed: uint64(seed + 1), schedules: *schedules}
			quality, err := c.hold(ctx, name)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			qualities, spent = append(qualities, quality), spent+c.spent.Load()
			fmt.Fprintf(os.Stderr, "%s, seed %d: %.3f after %d schedules\n", name, c.seed, quality, c.spent.Load())
		}
		if ours == nil {
			ours = qualities
		}
		row := []any{name, spent / int64(*seeds)}
		for _, s := range []stats.Sample{stats.Of(qualities), stats.Paired(qualities, ours)} {
			low, high := s.Interval(stats.Level)
			row = append(row, table.Fixed(s.Mean, 3), table.Fixed(low, 3), table.Fixed(high, 3))
		}
		results.Add(row...)
	}
	_, err = os.Stdout.Write(results.Markdown())
	return err
}

// hold lets one tuner choose a plan, and returns that plan's held-out quality.
func (c *contest) hold(ctx context.Context, name string) (float64, error) {
	c.starts = c.space.Starts(c.budget)
	tune, known := peers[name]
	switch {
	case slices.Contains(search.Proposers(), name):
		c.schedules /= 3
		tune = func(ctx context.Context, c *contest) (space.Params, error) { return ownTuner(ctx, c, name) }
	case name == "start": // what rcptune would return without any tuning
		return c.quality(ctx, c.starts[0])
	case !known:
		return 0, errors.New("no such peer")
	}
	params, err := tune(ctx, c)
	if err != nil {
		return 0, err
	}
	return c.quality(ctx, params)
}
