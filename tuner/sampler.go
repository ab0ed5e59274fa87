package tuner

import (
	"context"
	"fmt"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// sampler runs rcptune's own sampler. A cost is the percentage by which a
// makespan lies above its project's reference.
type sampler struct {
	projects
	evaluator Evaluator
	reference func(*project) int
}

func lowerBound(p *project) int { return p.lowerBound }

// planAlgorithm is the sampler with one plan.
type planAlgorithm struct {
	sampler
	plan solver.Plan
}

func (s sampler) withPlan(plan solver.Plan) search.Algorithm { return &planAlgorithm{s, plan} }

func (s sampler) withPolicy(p *policy.Policy, budget int) search.Algorithm {
	byClass := map[string]search.Algorithm{}
	for _, class := range p.Classes {
		byClass[class.Name] = s.withPlan(class.Plan)
	}
	return search.Lookup(func(in *search.Instance) search.Algorithm {
		return byClass[p.Lookup(s.byHash[in.Key].features, budget).Class]
	})
}

func (a *planAlgorithm) Run(ctx context.Context, batch search.Batch) ([]search.Outcome, error) {
	runs := make([]Run, len(batch.Runs))
	for i, run := range batch.Runs {
		runs[i] = Run{run.Key, run.Replicate}
	}
	results, err := a.evaluator.Evaluate(ctx, Batch{Plan: a.plan, Budget: batch.Budget, Seed: batch.Seed, Runs: runs})
	if err != nil {
		return nil, err
	} else if len(results) != len(runs) {
		return nil, fmt.Errorf("the evaluator returned %d outcomes for %d runs", len(results), len(runs))
	}
	outcomes := make([]search.Outcome, len(runs))
	for i, result := range results {
		outcomes[i] = search.Outcome{Cost: stats.Percent(result.Makespan, a.reference(a.byHash[runs[i].Instance])), Work: int64(result.Schedules)}
	}
	return outcomes, nil
}
