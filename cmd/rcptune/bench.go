package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// benchResult is one method's at one budget. Intervals are over instances, and
// absent if there is only one.
type benchResult struct {
	Method    string   `json:"method"`
	Budget    int      `json:"budget"`
	Instances int      `json:"instances"`
	Seeds     int      `json:"seeds"`
	Reference string   `json:"reference"`
	Deviation float64  `json:"deviation"`
	Low       *float64 `json:"low"`
	High      *float64 `json:"high"`
	// Behind is the paired difference to the first method.
	Behind     float64  `json:"behind"`
	BehindLow  *float64 `json:"behind_low"`
	BehindHigh *float64 `json:"behind_high"`
	Reached    float64  `json:"reached"`   // instances at or below the reference, mean over seeds
	Schedules  float64  `json:"schedules"` // mean passes really run
	Seconds    float64  `json:"seconds"`   // of a run on one core, mean
	// Matched and Improved count the instances at and below the best known makespan,
	// mean over seeds. They are absent if none is known.
	Matched  *float64 `json:"matched"`
	Improved *float64 `json:"improved"`
}

func benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench PATH…",
		Short: "Compare methods and policies, with confidence intervals",
		Long: `Compare methods and policies on the same instances and seeds. The deviation is
the mean percentage above the reference. "behind" is the paired difference to
the first row. Intervals are 95 %, with the instance as the unit. "seconds" is
the mean time of a run. With bounds, "matched" and "improved" count the instances
at and below the best known makespan.

By default it compares the shipped policy, ASP and Compound.`,
		Example: `  rcptune bench j30.sm.zip --bounds j30opt.sm --seeds 10
  rcptune bench j120.sm.zip --policy policy.json --method asp,compound --budget 1000,5000`,
	}
	in, out, adjust := newInput(cmd).withBounds(), newOutput(cmd, "latex"), newAdjustments(cmd)
	budgets := cmd.Flags().IntSlice("budget", []int{1000}, "budgets, in passes")
	policies := cmd.Flags().StringArray("policy", nil, policyUsage+"; may be repeated")
	methods := cmd.Flags().StringSlice("method", nil, fmt.Sprint("published methods, of ", policy.Methods()))
	reference := choiceFlag(cmd, "reference", "auto", "what deviations are measured from; auto is the optimum if all are known, else the critical path",
		"auto", "optimum", "best-known", "critical-path", "lower-bound")
	contested := cmd.Flags().Bool("contested", false, "leave out instances with RS ≥ 1, which have no resource conflicts")
	plot := cmd.Flags().String("plot", "", "draw the best makespan so far, at the largest budget, to this .svg, .pdf, .png or .html file")
	seeds, seed, workers := countFlag(cmd, "seeds", 3, "runs on each instance"), seedFlag(cmd), workersFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if len(*budgets) == 0 || slices.Min(*budgets) < 1 {
			return usagef("budgets must be at least 1")
		}
		if err := checkFigure("--plot", *plot); err != nil {
			return err
		}
		names, contenders, err := contenders(*policies, *methods, adjust)
		if err != nil {
			return err
		}
		set, err := in.load(paths)
		if err != nil {
			return err
		}
		b := bench{cmd: cmd, seeds: *seeds, seed: *seed, workers: *workers}
		for _, project := range in.distinct(set) {
			ready, err := prepare(project, set.Bounds)
			if err != nil {
				return err
			}
			if !*contested || ready.features.RS < 1 {
				b.projects = append(b.projects, ready)
			}
		}
		results, err := b.run(names, contenders, *budgets, *reference)
		if err != nil {
			return err
		}
		if set.Bounds.Len() > 0 {
			warn(cmd, "measuring from the %s", b.reference)
		}
		out.say("%% above the %s; %d instances, %d seeds\n", b.reference, len(b.projects), b.seeds)
		if err := out.print(results, benchTable(results, *out.format != "csv")); err != nil || *plot == "" {
			return err
		}
		return b.plot(*plot, names, contenders, slices.Max(*budgets))
	}
	return cmd
}

func contenders(policies, methods []string, adjust adjustments) (names []string, list []*policy.Policy, err error) {
	switch {
	case methods == nil && adjust.any():
		methods = []string{"rbrs"}
	case methods == nil && policies == nil:
		policies, methods = []string{"full"}, []string{"asp", "compound"}
	}
	names = slices.Concat(policies, methods)
	for i, name := range names {
		read := readPolicy
		if i >= len(policies) {
			read = adjust.method
		}
		p, err := read(name)
		if err != nil {
			return nil, nil, err
		}
		list = append(list, p)
	}
	return names, list, nil
}

func summarise(s stats.Sample) (mean float64, low, high *float64) {
	if s.N < 2 {
		return s.Mean, nil, nil
	}
	l, h := s.Interval(stats.Level)
	return s.Mean, &l, &h
}

func benchTable(results []benchResult, forReading bool) *table.Table {
	cell := func(value *float64, decimals int) any {
		if value == nil {
			return nil
		}
		return table.Fixed(*value, decimals)
	}
	t := table.New("method", "budget", "deviation", "low", "high", "behind", "behind_low", "behind_high", "reached", "schedules", "seconds", "matched", "improved")
	for _, r := range results {
		t.Add(r.Method, r.Budget, cell(&r.Deviation, 3), cell(r.Low, 3), cell(r.High, 3), cell(&r.Behind, 3), cell(r.BehindLow, 3), cell(r.BehindHigh, 3),
			cell(&r.Reached, 1), cell(&r.Schedules, 0), cell(&r.Seconds, 4), cell(r.Matched, 1), cell(r.Improved, 1))
	}
	if forReading && results[0].Matched == nil {
		t.Drop("matched")
		t.Drop("improved")
	}
	return t
}
