package tuner

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// sample is a fixed list of runs. Plans measured on the same sample share their
// instances and random numbers, so that their results pair up.
type sample struct {
	projects []*project // run i is replicate i/len of project i%len
	size     int
	budget   int
	seed     uint64
}

// derive returns an unrelated seed for each purpose.
func derive(seed uint64, purpose ...any) uint64 {
	sum := sha256.Sum256(fmt.Appendln(nil, seed, purpose))
	return binary.LittleEndian.Uint64(sum[:])
}

// newSample takes size runs from the projects in a random order. Once every
// project has a run, it rounds down to whole replicates.
func newSample(projects []*project, size, budget int, seed uint64) sample {
	projects = slices.Clone(projects)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(projects), func(i, j int) { projects[i], projects[j] = projects[j], projects[i] })
	if projects = projects[:min(size, len(projects))]; len(projects) == 0 {
		return sample{}
	}
	return sample{projects, size - size%len(projects), budget, seed}
}

func (s sample) project(run int) *project { return s.projects[run%len(s.projects)] }

func (s sample) all() []int {
	runs := make([]int, s.size)
	for i := range runs {
		runs[i] = i
	}
	return runs
}

// measurer runs plans on samples.
type measurer struct {
	Evaluator
	done func(work float64) // optional; told of passes budgeted for
}

func (m measurer) outcomes(ctx context.Context, s sample, plan solver.Plan, runs []int) ([]Outcome, error) {
	if len(runs) == 0 {
		return nil, nil
	}
	batch := Batch{Plan: plan, Budget: s.budget, Seed: s.seed, Runs: make([]Run, len(runs))}
	for i, run := range runs {
		batch.Runs[i] = Run{s.project(run).hash, run / len(s.projects)}
	}
	outcomes, err := m.Evaluate(ctx, batch)
	switch {
	case err != nil:
		return nil, err
	case len(outcomes) != len(runs):
		return nil, fmt.Errorf("the evaluator returned %d outcomes for %d runs", len(outcomes), len(runs))
	case m.done != nil:
		m.done(float64(len(runs)) * float64(s.budget))
	}
	return outcomes, nil
}

// planner gives the plan for a project, under a name that is equal for equal plans.
type planner func(features.Features) (name string, plan solver.Plan)

func fixedPlan(plan solver.Plan) planner {
	return func(features.Features) (string, solver.Plan) { return "", plan }
}

func byPolicy(p *policy.Policy, budget int) planner {
	return func(f features.Features) (string, solver.Plan) {
		match := p.Lookup(f, budget)
		return match.Class, match.Plan
	}
}

// columns measures several planners side by side. For each it returns every
// project's mean percentage above its reference makespan.
func (m measurer) columns(ctx context.Context, s sample, reference func(*project) int, planners ...planner) ([][]float64, error) {
	group, ctx := errgroup.WithContext(ctx)
	columns := make([][]float64, len(planners))
	for c, planFor := range planners {
		columns[c] = make([]float64, len(s.projects))
		plans, runs := map[string]solver.Plan{}, map[string][]int{}
		for i, p := range s.projects {
			name, plan := planFor(p.features)
			plans[name] = plan
			for run := i; run < s.size; run += len(s.projects) {
				runs[name] = append(runs[name], run)
			}
		}
		for name, plan := range plans {
			group.Go(func() error {
				outcomes, err := m.outcomes(ctx, s, plan, runs[name])
				for i, outcome := range outcomes {
					run := runs[name][i]
					columns[c][run%len(s.projects)] += stats.Percent(outcome.Makespan, reference(s.project(run))) / float64(s.size/len(s.projects))
				}
				return err
			})
		}
	}
	return columns, group.Wait()
}

func lowerBound(p *project) int { return p.lowerBound }
