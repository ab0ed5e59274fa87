package tuner

import (
	"context"
	"errors"
	"math"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
)

// testSize is the number of runs that the published samplers and the steps of the
// ablation each get: one on each test instance, or up to ten if the study was
// long. Very large budgets take a random part of the instances.
func (t *tuning) testSize(budget, searchRuns int) int {
	count := min(len(t.target.roles[search.Test]), max(24, 500_000/budget))
	return min(max(searchRuns/60, count), 10*count)
}

// finerTest is how many times as many runs the comparisons with the shipped and the
// previous policy get, if the study was long enough. Those differences are small.
const finerTest = 4

func (t *tuning) finerSize(budget, searchRuns int) int {
	size := t.testSize(budget, searchRuns)
	return size * min(max(searchRuns/(12*max(size, 1)), 1), finerTest)
}

func (t *tuning) scoringRuns(budget, searchRuns int) int {
	// Two published samplers, the policy beside them, and up to six steps between.
	return 9*t.testSize(budget, searchRuns) + 3*t.finerSize(budget, searchRuns)
}

// score compares the policy with the shipped one, the previous one and the published
// samplers on the test instances, and traces where its gain comes from.
func (t *tuning) score(ctx context.Context, learned *policy.Policy, result search.Result) error {
	optima := t.optima()
	if len(t.target.roles[search.Test]) < 2 {
		return nil
	}
	// Any schedule can prove an optimum false, and then all scores are taken again.
	record := learned.Provenance
	if optima != nil {
		record.Reference = "optimum"
		sampler := sampler{t.target.projects, refuting{t.Evaluator, optima}, func(p *project) int { return optima[p.hash].makespan }}
		var refuted falseOptimum
		if err := t.scoreWith(ctx, sampler, learned, result); !errors.As(err, &refuted) {
			return err
		}
		t.warn(refuted.Error())
	}
	record.Reference, record.HeldOut, record.Ablation = "lower bound", nil, nil
	return t.scoreWith(ctx, t.target.sampler, learned, result)
}

func (t *tuning) scoreWith(ctx context.Context, sampler sampler, learned *policy.Policy, result search.Result) error {
	for _, s := range result.Budgets {
		if err := t.compare(ctx, sampler, learned, s); err != nil {
			return err
		}
		if err := t.ablate(ctx, sampler, learned, s); err != nil {
			return err
		}
	}
	return nil
}

// onTest returns the mean cost of some algorithms on each test instance.
func (t *tuning) onTest(ctx context.Context, budget, runs int, algorithms ...search.Algorithm) (search.Sample, [][]float64, error) {
	drawn := search.NewSample(t.target.roles[search.Test], runs, budget, search.Derive(t.Seed, "test", budget))
	columns, err := drawn.Means(ctx, t.search.Metered("scoring", algorithms...)...)
	return drawn, columns, err
}

func (t *tuning) compare(ctx context.Context, sampler sampler, learned *policy.Policy, s search.BudgetResult) error {
	names, algorithms := []string{"tuned", "shipped"}, []search.Algorithm{sampler.withPolicy(learned, s.Budget), sampler.withPolicy(t.shipped, s.Budget)}
	if t.Previous != nil {
		names, algorithms = append(names, "previous"), append(algorithms, sampler.withPolicy(t.Previous, s.Budget))
	}
	drawn, columns, err := t.onTest(ctx, s.Budget, t.finerSize(s.Budget, s.Runs), algorithms...)
	if err != nil {
		return err
	}
	for c, values := range columns {
		score := summarise(drawn, s.Budget, names[c], values, values, columns[0])
		if c == 0 {
			score.Gain = nil
		}
		learned.Provenance.HeldOut = append(learned.Provenance.HeldOut, score)
	}
	return nil
}

// ablate goes from ASP to the policy's commonest plan, and from there to all its classes.
func (t *tuning) ablate(ctx context.Context, sampler sampler, learned *policy.Policy, s search.BudgetResult) error {
	const tuned, asp, methods = 0, 1, 3
	names := []string{"tuned", "asp", "compound"}
	algorithms := []search.Algorithm{sampler.withPolicy(learned, s.Budget), sampler.withPolicy(policy.ASP(), s.Budget), sampler.withPolicy(policy.Compound(), s.Budget)}
	classes := sampler.commonest(learned, t.target.roles[search.Test], s.Budget)
	for _, step := range t.target.space.Ablation(t.target.space.Adopt(classes[0].Params)) {
		names, algorithms = append(names, step.Name), append(algorithms, sampler.withPlan(step.Plan))
	}
	drawn, columns, err := t.onTest(ctx, s.Budget, t.testSize(s.Budget, s.Runs), algorithms...)
	if err != nil {
		return err
	}
	record, before := learned.Provenance, columns[asp]
	for c := asp; c < methods; c++ {
		record.HeldOut = append(record.HeldOut, summarise(drawn, s.Budget, names[c], columns[c], columns[c], columns[tuned]))
	}
	for c := methods; c < len(columns); c++ {
		record.Ablation, before = append(record.Ablation, summarise(drawn, s.Budget, names[c], columns[c], before, columns[c])), columns[c]
	}
	if len(classes) > 1 {
		record.Ablation = append(record.Ablation, summarise(drawn, s.Budget, "+ classes", columns[tuned], before, columns[tuned]))
	}
	return nil
}

// summarise gives a method's values, with the gain from before to after.
func summarise(s search.Sample, budget int, method string, values, before, after []float64) policy.Score {
	gain := estimate(stats.Paired(before, after))
	return policy.Score{
		Budget: budget, Method: method, Instances: s.Instances(), Seeds: s.Replicates(),
		Deviation: estimate(stats.Of(values)), Gain: &gain,
	}
}

func estimate(s stats.Sample) policy.Estimate {
	round := func(x float64) float64 { return math.Round(x*1e4)/1e4 + 0 } // adding 0 turns −0 into 0
	low, high := s.Interval(stats.Level)
	return policy.Estimate{Mean: round(s.Mean), Low: round(low), High: round(high)}
}
