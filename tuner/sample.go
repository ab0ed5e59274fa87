package tuner

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// sample is a fixed list of runs. Plans measured on the same sample share their
// instances and random numbers, so that their results pair up.
type sample struct {
	projects []*project
	runs     []sampleRun
	budget   int
	seed     uint64
}

type sampleRun struct{ project, replicate int }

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
	s := sample{projects: projects[:min(size, len(projects))], budget: budget, seed: seed}
	for i := 0; len(s.projects) > 0 && i < size-size%len(s.projects); i++ {
		s.runs = append(s.runs, sampleRun{i % len(s.projects), i / len(s.projects)})
	}
	return s
}

// newThriftySample costs about as much as newSample, but gives small projects
// more runs and large ones fewer.
func newThriftySample(projects []*project, size, budget int, seed uint64) sample {
	s := newSample(projects, size, budget, seed)
	s.runs = nil
	each := float64(size) / float64(len(s.projects)) * meanSize(s.projects)
	for i, p := range s.projects {
		for replicate := range int(min(max(each/float64(p.features.Activities+1)+0.5, 1), 100)) {
			s.runs = append(s.runs, sampleRun{i, replicate})
		}
	}
	return s
}

// meanSize is what the cost of a pass grows with.
func meanSize(projects []*project) (size float64) {
	for _, p := range projects {
		size += float64(p.features.Activities+1) / float64(len(projects))
	}
	return size
}

func (s sample) project(run int) *project { return s.projects[s.runs[run].project] }

func (s sample) all() []int {
	runs := make([]int, len(s.runs))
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
		batch.Runs[i] = Run{s.project(run).hash, s.runs[run].replicate}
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

// planner gives the plan for a project, or nil to leave the project out. Equal
// plans should be the same pointer, so that their runs form one batch.
type planner func(*project) *solver.Plan

func fixedPlan(plan solver.Plan) planner { return func(*project) *solver.Plan { return &plan } }

func byPolicy(p *policy.Policy, budget int) planner {
	return func(project *project) *solver.Plan {
		name := p.Lookup(project.features, budget).Class
		return &p.Classes[slices.IndexFunc(p.Classes, func(c policy.Class) bool { return c.Name == name })].Plan
	}
}

// columns measures several planners side by side. For each it returns every
// project's mean percentage above its reference makespan.
func (m measurer) columns(ctx context.Context, s sample, reference func(*project) int, planners ...planner) ([][]float64, error) {
	plans, replicates := make([]*solver.Plan, len(s.projects)), make([]float64, len(s.projects))
	for _, run := range s.runs {
		replicates[run.project]++
	}
	group, ctx := errgroup.WithContext(ctx)
	columns := make([][]float64, len(planners))
	for c, planFor := range planners {
		columns[c] = make([]float64, len(s.projects))
		for i, p := range s.projects {
			plans[i] = planFor(p)
		}
		batches := map[*solver.Plan][]int{}
		for i, run := range s.runs {
			batches[plans[run.project]] = append(batches[plans[run.project]], i)
		}
		delete(batches, nil)
		for plan, runs := range batches {
			group.Go(func() error {
				outcomes, err := m.outcomes(ctx, s, *plan, runs)
				for i, outcome := range outcomes {
					at := s.runs[runs[i]].project
					columns[c][at] += stats.Percent(outcome.Makespan, reference(s.projects[at])) / replicates[at]
				}
				return err
			})
		}
	}
	return columns, group.Wait()
}

func lowerBound(p *project) int { return p.lowerBound }
