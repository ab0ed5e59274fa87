package tuner

import (
	"context"
	"math"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
)

// testSize is the number of runs that each method gets on the test instances:
// one on each, or up to ten if the study was long. Very large budgets take a
// random part of the instances.
func (t *tuning) testSize(budget, searchRuns int) int {
	count := min(len(t.target.roles[search.Test]), max(24, 1_000_000/budget))
	return min(max(searchRuns/50, count), 10*count)
}

// score compares the policy with the published samplers on the test instances,
// and traces where its gain comes from.
func (t *tuning) score(ctx context.Context, learned *policy.Policy, result search.Result) error {
	if len(t.target.roles[search.Test]) < 2 {
		return nil
	}
	record, sampler := learned.Provenance, t.target.sampler
	record.Reference = "lower bound"
	optimum := func(p *project) int {
		for _, name := range p.names {
			if makespan, proven := t.Bounds.For(name).Optimum(); proven && makespan >= p.lowerBound {
				return makespan
			}
		}
		return 0
	}
	if !slices.ContainsFunc(t.target.roles[search.Test], func(in *search.Instance) bool { return optimum(sampler.byHash[in.Key]) == 0 }) {
		record.Reference, sampler.reference = "optimum", optimum
	}
	for _, s := range result.Budgets {
		names := []string{"tuned", "asp", "compound"}
		algorithms := []search.Algorithm{sampler.withPolicy(learned, s.Budget), sampler.withPolicy(policy.ASP(), s.Budget), sampler.withPolicy(policy.Compound(), s.Budget)}
		const tuned, asp, methods = 0, 1, 3
		for _, step := range t.target.space.Ablation(s.Single) {
			names, algorithms = append(names, step.Name), append(algorithms, sampler.withPlan(step.Plan))
		}
		size := t.testSize(s.Budget, s.Runs)
		drawn := search.NewSample(t.target.roles[search.Test], size, s.Budget, search.Derive(t.Seed, "test", s.Budget))
		columns, err := drawn.Means(ctx, t.search.Metered("scoring", algorithms...)...)
		if err != nil {
			return err
		}
		for c := range methods {
			record.HeldOut = append(record.HeldOut, summarise(drawn, s.Budget, names[c], columns[c], columns[c], columns[tuned]))
		}
		record.HeldOut[len(record.HeldOut)-methods].Gain = nil

		before := columns[asp]
		for c := methods; c < len(columns); c++ {
			record.Ablation = append(record.Ablation, summarise(drawn, s.Budget, names[c], columns[c], before, columns[c]))
			before = columns[c]
		}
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

// Verdict is the outcome of a Challenge.
type Verdict struct {
	Better    bool `json:"better"`
	Instances int  `json:"instances"`
	// Gain is the challenger's, in percentage points above the lower bound,
	// averaged over the budgets. It is nil with fewer than two test instances.
	Gain *policy.Estimate `json:"gain,omitempty"`
}

// Challenge compares two policies on the test instances among those given. The
// challenger is better if the 95 % interval of its gain lies above zero.
func Challenge(ctx context.Context, evaluator Evaluator, instances []*instance.Instance, settings Settings, holder, challenger *policy.Policy) (Verdict, error) {
	projects, err := newProjects(instances)
	sampler := sampler{projects, evaluator, lowerBound}
	verdict := Verdict{Instances: len(projects.roles[search.Test])}
	if err != nil || verdict.Instances < 2 {
		return verdict, err
	}
	gains := make([]float64, verdict.Instances)
	for _, budget := range settings.Budgets {
		seeds := min(max(200_000/(budget*verdict.Instances), 1), 10)
		drawn := search.NewSample(projects.roles[search.Test], seeds*verdict.Instances, budget, search.Derive(settings.Seed, "challenge"))
		columns, err := drawn.Means(ctx, sampler.withPolicy(holder, budget), sampler.withPolicy(challenger, budget))
		if err != nil {
			return verdict, err
		}
		for i := range gains {
			gains[i] += (columns[0][i] - columns[1][i]) / float64(len(settings.Budgets))
		}
	}
	gain := estimate(stats.Of(gains))
	verdict.Better, verdict.Gain = gain.Low > 0, &gain
	return verdict, nil
}
