package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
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
}

func benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench PATH…",
		Short: "Compare methods and policies, with confidence intervals",
		Long: `Compare methods and policies on the same instances and seeds. The deviation is
the mean percentage above the reference. "behind" is the paired difference to
the first row. Intervals are 95 %, with the instance as the unit.

By default it compares the shipped policy, ASP and Compound.`,
		Example: `  rcptune bench j30.sm.zip --bounds j30opt.sm --seeds 10
  rcptune bench j120.sm.zip --policy policy.json --method asp,compound --budget 1000,5000`,
	}
	in, out, adjust := newInput(cmd).withBounds(), newOutput(cmd), newAdjustments(cmd)
	budgets := cmd.Flags().IntSlice("budget", []int{1000}, "budgets, in passes")
	policies := cmd.Flags().StringArray("policy", nil, policyUsage+"; may be repeated")
	methods := cmd.Flags().StringSlice("method", nil, fmt.Sprint("published methods, of ", policy.Methods()))
	reference := choiceFlag(cmd, "reference", "auto", "what deviations are measured from; auto is the optimum if all are known, else the critical path",
		"auto", "optimum", "best-known", "critical-path", "lower-bound")
	contested := cmd.Flags().Bool("contested", false, "leave out instances with RS ≥ 1, which have no resource conflicts")
	seeds, seed, workers := countFlag(cmd, "seeds", 3, "runs on each instance"), seedFlag(cmd), workersFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if len(*budgets) == 0 || slices.Min(*budgets) < 1 {
			return usagef("budgets must be at least 1")
		}
		names, contenders, err := contenders(*policies, *methods, adjust)
		if err != nil {
			return err
		}
		set, err := in.load(paths)
		if err != nil {
			return err
		}
		b := bench{cmd: cmd, seeds: *seeds, seed: *seed, workers: *workers, warned: map[string]bool{}}
		for _, project := range set.Instances {
			ready, err := prepare(project, set.Bounds)
			if err != nil {
				return err
			}
			if !*contested || ready.features.RS < 1 {
				b.projects = append(b.projects, ready)
			}
		}
		if err := b.chooseReference(*reference); err != nil {
			return err
		}
		var results []benchResult
		for _, budget := range *budgets {
			var first []float64
			for i, p := range contenders {
				result, deviations, err := b.measure(names[i], p, budget)
				if err != nil {
					return err
				}
				if first == nil {
					first = deviations
				}
				result.Deviation, result.Low, result.High = summarise(stats.Of(deviations))
				result.Behind, result.BehindLow, result.BehindHigh = summarise(stats.Paired(deviations, first))
				results = append(results, result)
			}
		}
		out.say("%% above the %s; %d instances, %d seeds\n", b.reference, len(b.projects), b.seeds)
		return out.print(results, benchTable(results))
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

type bench struct {
	cmd            *cobra.Command
	projects       []prepared
	reference      string
	references     []int
	seeds, workers int
	seed           uint64
	warned         map[string]bool
}

func (b *bench) chooseReference(kind string) error {
	if len(b.projects) == 0 {
		return errors.New("no instance has RS below 1")
	}
	unproven := func(p prepared) bool { _, proven := p.bound.Optimum(); return !proven }
	if kind == "auto" {
		if kind = "optimum"; slices.ContainsFunc(b.projects, unproven) {
			kind = "critical-path"
		}
	}
	b.reference = map[string]string{"optimum": "optimum", "best-known": "best known", "critical-path": "critical path", "lower-bound": "lower bound"}[kind]
	for _, p := range b.projects {
		value := p.bound.Upper
		switch {
		case kind == "critical-path":
			value = p.features.CriticalPath
		case kind == "lower-bound":
			value = p.problem.LowerBound()
		case value == 0 || kind == "optimum" && unproven(p):
			return fmt.Errorf("the %s of %s is not in any bounds file", b.reference, p.Name)
		}
		b.references = append(b.references, value)
	}
	return nil
}

// measure returns each instance's deviation, averaged over the seeds.
func (b *bench) measure(name string, p *policy.Policy, budget int) (benchResult, []float64, error) {
	solutions := make([]solution, len(b.projects)*b.seeds)
	err := each(b.cmd, fmt.Sprintf("%s at %d", name, budget), len(solutions), b.workers, func(ctx context.Context, i int) (err error) {
		solutions[i], err = b.projects[i/b.seeds].solve(ctx, p, solver.Options{Budget: budget, Seed: b.seed + uint64(i%b.seeds)})
		solutions[i].Starts = nil
		return err
	})
	result := benchResult{Method: name, Budget: budget, Instances: len(b.projects), Seeds: b.seeds, Reference: b.reference}
	deviations := make([]float64, len(b.projects))
	for i, s := range solutions {
		deviations[i/b.seeds] += stats.Percent(s.Makespan, b.references[i/b.seeds]) / float64(b.seeds)
		result.Schedules += float64(s.Schedules)
		if s.Makespan <= b.references[i/b.seeds] {
			result.Reached++
		}
		if s.Conflict != "" && !b.warned[s.Instance] {
			b.warned[s.Instance] = true
			warn(b.cmd, "warning: %s: %s", s.Instance, s.Conflict)
		}
	}
	result.Reached, result.Schedules = result.Reached/float64(b.seeds), result.Schedules/float64(len(solutions))
	return result, deviations, err
}

func summarise(s stats.Sample) (mean float64, low, high *float64) {
	if s.N < 2 {
		return s.Mean, nil, nil
	}
	l, h := s.Interval(stats.Level)
	return s.Mean, &l, &h
}

func benchTable(results []benchResult) *table.Table {
	cell := func(value *float64) any {
		if value == nil {
			return nil
		}
		return table.Fixed(*value, 3)
	}
	t := table.New("method", "budget", "deviation", "low", "high", "behind", "behind_low", "behind_high", "reached", "schedules")
	for _, r := range results {
		t.Add(r.Method, r.Budget, cell(&r.Deviation), cell(r.Low), cell(r.High), cell(&r.Behind), cell(r.BehindLow), cell(r.BehindHigh), table.Fixed(r.Reached, 1), table.Fixed(r.Schedules, 0))
	}
	return t
}
