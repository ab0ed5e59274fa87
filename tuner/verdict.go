package tuner

import (
	"context"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
)

// Verdict is the outcome of a Challenge, or of a study against the policy that it
// began with.
type Verdict struct {
	Better    bool `json:"better"`
	Instances int  `json:"instances"`
	// Gain is the challenger's, in percentage points above the lower bound,
	// averaged over the budgets. It is nil with fewer than two instances.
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

func verdictOf(result search.Result) Verdict {
	sums := map[string]float64{}
	for _, budget := range result.Budgets {
		for key, gain := range budget.Gains {
			sums[key] += gain / float64(len(result.Budgets))
		}
	}
	var gains []float64
	for _, key := range slices.Sorted(maps.Keys(sums)) {
		gains = append(gains, sums[key])
	}
	if len(gains) < 2 {
		return Verdict{}
	}
	return Verdict{Better: true, Instances: len(gains), Gain: new(estimate(stats.Of(gains)))}
}
