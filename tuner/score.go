package tuner

import (
	"context"
	"errors"
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

func (t *tuning) scoringRuns(budget, searchRuns int) int {
	const usualMethods, usualSteps = 4, 8
	rival, step := t.runsOfEach(budget, searchRuns)
	return usualMethods*rival + usualSteps*step
}

// runsOfEach returns the runs that score one rival, and one step of the ablation.
func (t *tuning) runsOfEach(budget, searchRuns int) (rival, step int) {
	rival, step = t.target.ScoreRuns(budget, searchRuns)
	return max(rival, t.previousRuns(budget)), step
}

// previousRuns are those that scored the previous version at a budget. With fewer, a short
// re-tuning that keeps a policy would put its gain in doubt.
func (t *tuning) previousRuns(budget int) int {
	if t.Previous == nil || t.Previous.Provenance == nil {
		return 0
	}
	for _, score := range t.Previous.Provenance.HeldOut {
		if score.Budget == budget {
			return score.Instances * score.Seeds
		}
	}
	return 0
}

// score compares the policy with its rivals on the test instances, and traces where its gain comes from.
func (t *tuning) score(ctx context.Context, learned *policy.Policy, result search.Result) (err error) {
	record := learned.Provenance
	for _, scale := range t.target.Scales() {
		if record.Test == 0 {
			return nil
		}
		record.Reference = scale.Reference
		record.HeldOut = nil
		record.Ablation = nil
		// Any run can prove a scale false, and then all scores are taken again.
		if err = t.scoreOn(ctx, scale, learned, result); !errors.Is(err, target.ErrRefuted) {
			return err
		}
		t.Warn(err.Error())
	}
	return err
}

func (t *tuning) scoreOn(ctx context.Context, scale target.Scale, learned *policy.Policy, result search.Result) error {
	record := learned.Provenance
	for _, b := range result.Budgets {
		rivalRuns, stepRuns := t.runsOfEach(b.Budget, b.Runs)
		methods := []search.Contender{{Method: "tuned", Choice: scale.Choice(learned, b.Budget)}}
		for _, rival := range t.target.Rivals() {
			methods = append(methods, search.Contender{Method: rival.Method, Choice: scale.Choice(rival.Policy, b.Budget)})
		}
		table, err := t.search.Score(ctx, search.ScoreStage, b.Budget, rivalRuns, methods...)
		if err != nil {
			return err
		}
		record.HeldOut = append(record.HeldOut, heldOut(scale, table, b.Budget, methods)...)
		if scale.Steps == nil || len(table.ByInstance()) < 2 {
			continue
		}
		steps := scale.Steps(learned, b.Budget)
		if table, err = t.search.Score(ctx, search.AblationStage, b.Budget, stepRuns, steps...); err != nil {
			return err
		}
		for c := 1; c < len(steps); c++ {
			score := summarise(table, c, b.Budget, steps[c].Method)
			score.Gain = leadOver(table, c-1, c, difference)
			record.Ablation = append(record.Ablation, score)
		}
	}
	return nil
}

// heldOut makes the rows of one budget. The tuned policy is the table's first column.
func heldOut(scale target.Scale, table search.Table, budget int, methods []search.Contender) (scores []policy.Score) {
	const tuned = 0
	if len(table.ByInstance()) < 2 {
		return nil
	}
	for c, method := range methods {
		score := summarise(table, c, budget, method.Method)
		switch {
		case c == tuned:
		case scale.GainInPercent:
			score.Gain = leadOver(table, c, tuned, proposer.Relative)
			score.Difference = leadOver(table, c, tuned, difference)
		default:
			score.Gain = leadOver(table, c, tuned, difference)
		}
		if scale.Timeout > 0 {
			score.Timeouts = countFrom(table.Column(c), scale.Timeout)
		}
		if scale.Timeout > 0 && c != tuned {
			score.Speedup = ratio(table.ByInstance(), c, tuned)
		}
		scores = append(scores, score)
	}
	return scores
}

func summarise(table search.Table, c, budget int, method string) policy.Score {
	means := table.ByInstance().Column(c)
	score := policy.Score{Budget: budget, Method: method, Instances: len(means), Seeds: len(table) / len(means)}
	score.Rejected = len(means) - len(finite(means))
	if deviation := estimate(finite(means)); deviation != nil {
		score.Deviation = *deviation
	}
	return score
}

func difference(cost, other float64) float64 { return cost - other }

// leadOver estimates by how much one column lies above another, over the instances for which that is finite.
func leadOver(table search.Table, above, below int, measure func(cost, other float64) float64) *policy.Estimate {
	leads := make(search.Table, len(table))
	for i, r := range table {
		leads[i] = search.Row{Instance: r.Instance, Costs: []float64{measure(r.Costs[above], r.Costs[below])}}
	}
	return estimate(finite(leads.ByInstance().Column(0)))
}

// ratio estimates one column's mean over another's, by the delta method on its logarithm.
func ratio(means search.Table, above, below int) *policy.Estimate {
	numerator, denominator := stat.Mean(means.Column(above), nil), stat.Mean(means.Column(below), nil)
	var influences []float64
	for _, r := range means {
		influences = append(influences, r.Costs[above]/numerator-r.Costs[below]/denominator)
	}
	if len(finite(influences)) < len(influences) {
		return nil
	}
	low, high := stats.Of(influences).Interval(stats.Level)
	value := numerator / denominator
	return &policy.Estimate{Mean: round(value), Low: round(value * math.Exp(low)), High: round(value * math.Exp(high))}
}

func countFrom(costs []float64, least float64) (count int) {
	for _, cost := range finite(costs) {
		if cost >= least {
			count++
		}
	}
	return count
}

func finite(values []float64) (kept []float64) {
	for _, value := range values {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			kept = append(kept, value)
		}
	}
	return kept
}

// estimate is nil for fewer than two values, and for values so large that their spread overflows.
func estimate(values []float64) *policy.Estimate {
	sample := stats.Of(values)
	low, high := sample.Interval(stats.Level)
	if len(finite([]float64{low, high})) < 2 {
		return nil
	}
	return &policy.Estimate{Mean: round(sample.Mean), Low: round(low), High: round(high)}
}

// round keeps ten significant digits, which drops only the noise of the arithmetic.
func round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64) // it is a number
	return rounded + 0                                                        // which turns −0 into 0
}
