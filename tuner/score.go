package tuner

import (
	"context"
	"math"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
)

// testSize is the number of runs that each method gets on the test instances:
// one on each, or up to ten if the study was long. Very large budgets take a
// random part of the instances.
func (t *tuning) testSize(budget, searchRuns int) int {
	count := min(len(t.projects[test]), max(24, 1_000_000/budget))
	return min(max(searchRuns/50, count), 10*count)
}

// score compares the policy with the published samplers on the test instances,
// and traces where its gain comes from.
func (t *tuning) score(ctx context.Context, learned *policy.Policy) error {
	if len(t.projects[test]) < 2 {
		return nil
	}
	record, reference := learned.Provenance, lowerBound
	record.Reference = "lower bound"
	optimum := func(p *project) int {
		for _, name := range p.names {
			if makespan, proven := t.Bounds.For(name).Optimum(); proven && makespan >= p.lowerBound {
				return makespan
			}
		}
		return 0
	}
	if !slices.ContainsFunc(t.projects[test], func(p *project) bool { return optimum(p) == 0 }) {
		record.Reference, reference = "optimum", optimum
	}
	for _, s := range t.searches {
		names := []string{"tuned", "asp", "compound"}
		planners := []planner{byPolicy(learned, s.budget), byPolicy(policy.ASP(), s.budget), byPolicy(policy.Compound(), s.budget)}
		const tuned, asp, methods = 0, 1, 3
		for _, step := range t.space.Ablation(s.single.params) {
			names, planners = append(names, step.Name), append(planners, fixedPlan(step.Plan))
		}
		size := t.testSize(s.budget, s.runs)
		drawn := newSample(t.projects[test], size, s.budget, derive(t.Seed, "test", s.budget))
		columns, err := t.closing("scoring").columns(ctx, drawn, reference, planners...)
		if err != nil {
			return err
		}
		for c := range methods {
			record.HeldOut = append(record.HeldOut, drawn.score(names[c], columns[c], columns[c], columns[tuned]))
		}
		record.HeldOut[len(record.HeldOut)-methods].Gain = nil

		before := columns[asp]
		for c := methods; c < len(columns); c++ {
			record.Ablation = append(record.Ablation, drawn.score(names[c], columns[c], before, columns[c]))
			before = columns[c]
		}
		record.Ablation = append(record.Ablation, drawn.score("+ classes", columns[tuned], before, columns[tuned]))
	}
	return nil
}

// score summarises a method's values, with the gain from before to after.
func (s sample) score(method string, values, before, after []float64) policy.Score {
	gain := estimate(stats.Paired(before, after))
	return policy.Score{
		Budget: s.budget, Method: method, Instances: len(s.projects), Seeds: len(s.runs) / len(s.projects),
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
	roles, err := assignRoles(instances)
	verdict := Verdict{Instances: len(roles[test])}
	if err != nil || verdict.Instances < 2 {
		return verdict, err
	}
	gains := make([]float64, verdict.Instances)
	for _, budget := range settings.Budgets {
		seeds := min(max(200_000/(budget*verdict.Instances), 1), 10)
		drawn := newSample(roles[test], seeds*verdict.Instances, budget, derive(settings.Seed, "challenge"))
		columns, err := measurer{Evaluator: evaluator}.columns(ctx, drawn, lowerBound, byPolicy(holder, budget), byPolicy(challenger, budget))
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
