package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/effort"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// solution is a checked schedule.
type solution struct {
	Instance   string   `json:"instance"`
	Makespan   int      `json:"makespan"`
	Schedules  int      `json:"schedules"`
	LowerBound int      `json:"lower_bound"` // our own
	BestKnown  int      `json:"best_known,omitempty"`
	Class      string   `json:"class"`
	Outside    []string `json:"outside,omitempty"`
	Conflict   string   `json:"bound_conflict,omitempty"`
	Starts     []int    `json:"starts"`
}

func solveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve PATH…",
		Short: "Schedule projects with a policy or a published method",
		Long: `Schedule projects with a policy, a published method, or by default the shipped
policy. Every schedule is checked for feasibility before it is printed.`,
		Example: `  rcptune solve j301_1.sm --budget 5000 --gantt plan.svg
  rcptune solve tasks.csv --time 2s --schedules out
  rcptune solve j30.sm.zip --policy policy.json --format json
  rcptune solve j301_1.sm --method rbrs --scheme serial --rule LST --alpha inf --budget 1`,
	}
	in, out, adjust := newInput(cmd).withBounds(), newOutput(cmd, "dzn"), newAdjustments(cmd)
	budget := countFlag(cmd, "budget", 1000, "most passes for each instance, justification included")
	limit := cmd.Flags().Duration("time", 0, "time for each instance, such as 500ms; without --budget it is the only limit")
	policyName := cmd.Flags().String("policy", "full", policyUsage)
	method := choiceFlag(cmd, "method", "", "published method", policy.Methods()...)
	seed, workers, files := seedFlag(cmd), workersFlag(cmd), newScheduleFiles(cmd)
	for _, name := range append(adjustmentFlags, "method") {
		cmd.MarkFlagsMutuallyExclusive("policy", name)
	}

	cmd.RunE = func(cmd *cobra.Command, paths []string) (err error) {
		options := solver.Options{Budget: *budget, Time: *limit, Seed: *seed}
		if cmd.Flags().Changed("time") && *limit <= 0 {
			return usagef("--time must be positive")
		} else if *limit > 0 && !cmd.Flags().Changed("budget") {
			options.Budget = 0
		}
		var p *policy.Policy
		if *method != "" || adjust.any() {
			p, err = adjust.method(cmp.Or(*method, "rbrs"))
		} else {
			p, err = readPolicy(*policyName)
		}
		if err != nil {
			return err
		}
		set, err := in.load(paths)
		if err != nil {
			return err
		}
		if n := len(set.Instances); n > 1 && (*out.format == "dzn" || *files.gantt != "") {
			return usagef("--format dzn and --gantt take one instance, not %d", n)
		}
		solutions := make([]solution, len(set.Instances))
		err = each(cmd, "solving", len(solutions), *workers, func(ctx context.Context, i int) error {
			ready, err := prepare(set.Instances[i], set.Bounds)
			if err == nil {
				solutions[i], err = ready.solve(ctx, p, options)
			}
			return err
		})
		if err != nil {
			return err
		}
		warnOfSolutions(cmd, solutions)
		if err := files.write(set.Instances, solutions); err != nil {
			return err
		}
		return printSolutions(out, solutions)
	}
	return cmd
}

// prepared is an instance that is ready to be solved many times.
type prepared struct {
	*instance.Instance
	problem  *solver.Problem
	features features.Features
	bound    instance.Bound
}

func prepare(project *instance.Instance, bounds instance.Bounds) (prepared, error) {
	problem, err := solver.Prepare(project)
	if err != nil {
		return prepared{}, fmt.Errorf("%s: %w", project.Name, err)
	}
	return prepared{project, problem, features.Of(project), bounds.For(project.Name)}, nil
}

func (p prepared) solve(ctx context.Context, by *policy.Policy, options solver.Options) (solution, error) {
	budget := cmp.Or(options.Budget, math.MaxInt)
	if options.Time > 0 {
		budget = min(budget, effort.Passes(len(p.Activities), options.Time))
	}
	match := by.Lookup(p.features, budget)
	result, err := p.problem.Solve(ctx, match.Plan, options)
	if err != nil {
		return solution{}, err
	}
	if makespan, err := p.Check(result.Starts); err != nil {
		return solution{}, fmt.Errorf("%s: a fault in rcptune gave an infeasible schedule: %w", p.Name, err)
	} else if makespan != result.Makespan {
		return solution{}, fmt.Errorf("%s: a fault in rcptune reported the makespan %d as %d", p.Name, makespan, result.Makespan)
	}
	s := solution{
		Instance: p.Name, Makespan: result.Makespan, Schedules: result.Schedules, LowerBound: p.problem.LowerBound(),
		BestKnown: p.bound.Upper, Class: match.Class, Outside: match.Outside, Starts: result.Starts,
	}
	if s.Makespan < p.bound.Lower {
		s.Conflict = fmt.Sprintf("the bounds file says at least %d, which contradicts a feasible schedule of makespan %d", p.bound.Lower, s.Makespan)
	} else if p.bound.Upper > 0 && p.bound.Upper < s.LowerBound {
		s.Conflict = fmt.Sprintf("the bounds file says at most %d, which contradicts the proven lower bound %d", p.bound.Upper, s.LowerBound)
	}
	return s, nil
}

func warnOfSolutions(cmd *cobra.Command, solutions []solution) {
	var outside []solution
	for _, s := range solutions {
		if s.Conflict != "" {
			warn(cmd, "warning: %s: %s", s.Instance, s.Conflict)
		}
		if s.Outside != nil {
			outside = append(outside, s)
		}
	}
	if outside != nil {
		warn(cmd, "note: %d of %d instances take the nearest trained case; in %s, %s", len(outside), len(solutions), outside[0].Instance, strings.Join(outside[0].Outside, ", and "))
	}
}

func printSolutions(out output, solutions []solution) error {
	if *out.format == "dzn" {
		_, err := out.cmd.OutOrStdout().Write(warmStart(solutions[0]))
		return err
	}
	t := table.New("instance", "makespan", "lower_bound", "best_known", "schedules", "class", "starts")
	for _, s := range solutions {
		var best any
		if s.BestKnown > 0 {
			best = s.BestKnown
		}
		t.Add(s.Instance, s.Makespan, s.LowerBound, best, s.Schedules, s.Class, strings.Trim(fmt.Sprint(s.Starts), "[]"))
	}
	if out.isTable() && len(solutions) > 1 {
		t.Header = t.Header[:len(t.Header)-1] // start times would drown a list
	}
	return out.print(solutions, t)
}
