package tuner

import (
	"context"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/sampler"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
)

// Verdict is the outcome of a Challenge, or of a study against the policy that it
// began with.
type Verdict struct {
	Better    bool `json:"better"`
	Instances int  `json:"instances"`
	// Gain is the challenger's, in percentage points above the lower bound,
	// averaged over the budgets, or for a program in percent. It is nil with fewer than two instances.
	Gain *policy.Estimate `json:"gain,omitempty"`
}

// Challenge compares two policies on the test instances among those given. The
// challenger is better if the 95 % interval of its gain lies above zero.
func Challenge(ctx context.Context, evaluator Evaluator, instances []*instance.Instance, settings Settings, holder, challenger *policy.Policy) (Verdict, error) {
	gains, err := sampler.Gains(ctx, solverOf(evaluator), instances, slices.Sorted(slices.Values(settings.Test)), settings.Budgets, settings.Seed, holder, challenger)
	verdict := Verdict{Instances: len(gains), Gain: estimate(gains)}
	verdict.Better = verdict.Gain != nil && verdict.Gain.Low > 0
	return verdict, err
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
	return Verdict{Better: true, Instances: len(gains), Gain: estimate(gains)}
}
