package search

import (
	"context"
	"math"

	"github.com/rcptune/rcptune/internal/stats"
)

// What wins at one budget mostly wins at the next too. So the classes of a budget are tried at
// budgets further and further from it, and reach as far as they gain. Where they hand over, the
// two sides are level, and a larger budget is then no worse than a smaller one.
const (
	// rungFactor lies between two budgets that are tried: two rungs make a factor of ten.
	rungFactor = 3.1622776601683795
	// farthestReach is the largest factor that is tried, and untriedReach is taken on trust.
	farthestReach = 1000
	untriedReach  = 2
	// A rung may take rungShare of the search's work, and reachShare is about what all of them take.
	rungShare  = 0.05
	reachShare = 0.25
	// Fewer runs than fewestRungRuns tell nothing, and more than mostRungRuns nothing more.
	fewestRungRuns = 8
	mostRungRuns   = 2000
	// These are the chances that a rung is passed without a gain over the incumbent. Downwards the
	// gain must be shown. Upwards it mostly fades, and the rungs have ever fewer runs to show it:
	// to end there for want of proof would make more passes worse, so a loss must be shown.
	showsGain   = 0.1
	showsNoLoss = 0.8
)

// claim is a region with the budget that it was found at.
type claim struct {
	*Region
	budget int
}

// settleBudgets gives each region the budgets that it serves.
func (s *Study) settleBudgets(ctx context.Context, results []BudgetResult) error {
	if !s.traits.HasBudgets {
		return nil
	}
	var byFamily [][]claim
	for _, result := range results {
		for i := range result.Regions {
			region := &result.Regions[i]
			for len(byFamily) <= region.family {
				byFamily = append(byFamily, nil)
			}
			byFamily[region.family] = append(byFamily[region.family], claim{region, result.Budget})
		}
	}
	for _, claims := range byFamily {
		r := reach{Study: s, work: rungShare * float64(s.work) / float64(len(byFamily))}
		if err := r.settle(ctx, claims); err != nil {
			return err
		}
	}
	return nil
}

// reach settles the budgets of one family's regions.
type reach struct {
	*Study
	work float64 // for each rung
}

// settle takes the claims by ascending budget.
func (r reach) settle(ctx context.Context, claims []claim) (err error) {
	handover := math.Inf(-1) // from the claim before
	for i, own := range claims {
		own.Budgets = Span{Min: handover, Max: math.Inf(1)}
		if i+1 < len(claims) {
			if own.Budgets.Max, err = r.handover(ctx, own, claims[i+1]); err != nil {
				return err
			}
		}
		if r.searches[0].incumbents != nil {
			if own.Budgets, err = r.beforeIncumbent(ctx, own); err != nil {
				return err
			}
		}
		handover = own.Budgets.Max
	}
	return nil
}

// handover returns the last budget at which one claim is better than the next.
func (r reach) handover(ctx context.Context, own, next claim) (float64, error) {
	const evenOdds = 0.5
	l := ladder{own: own, rival: r.choiceOf(next), method: "next budget's", step: rungFactor, end: float64(next.budget), level: evenOdds}
	last, wasTried, err := r.climb(ctx, l)
	if !wasTried {
		last = math.Sqrt(float64(own.budget) * float64(next.budget))
	}
	return min(math.Floor(last), float64(next.budget-1)), err
}

// beforeIncumbent narrows a claim's budgets to those at which it gains over the incumbent.
func (r reach) beforeIncumbent(ctx context.Context, own claim) (Span, error) {
	budget := float64(own.budget)
	up := ladder{own: own, rival: r.incumbentAt, method: "incumbent", step: rungFactor, end: own.Budgets.Max, level: showsNoLoss}
	highest, wasTried, err := r.climb(ctx, up)
	if err != nil {
		return Span{}, err
	} else if !wasTried {
		highest = untriedReach*budget - 1
	}
	down := up
	down.step = 1 / rungFactor
	down.level = showsGain
	down.end = max(own.Budgets.Min+1, 1)
	lowest, wasTried, err := r.climb(ctx, down)
	if !wasTried {
		lowest = math.Floor(budget/untriedReach) + 1
	}
	span := Span{Min: max(own.Budgets.Min, math.Ceil(lowest)-1), Max: min(own.Budgets.Max, math.Floor(highest))}
	if span.Min < 1 {
		span.Min = math.Inf(-1)
	}
	return span, err
}

func (r reach) incumbentAt(budget int) Choice { return r.Target.Incumbents(budget)[0] }

// choiceOf returns what a claim's classes run at any budget.
func (r reach) choiceOf(c claim) func(budget int) Choice {
	return func(budget int) Choice {
		incumbents := r.Target.Incumbents(budget)
		return func(in *Instance) Algorithm {
			switch finalist := c.Classes.leaf(in).Finalist; {
			case finalist == nil:
				return incumbents[0](in)
			case finalist.Params == nil:
				return incumbents[finalist.Incumbent](in)
			default:
				return finalist.choice(in)
			}
		}
	}
}

// ladder is the budgets from a claim's own, in one direction, at which it meets a rival.
type ladder struct {
	own    claim
	rival  func(budget int) Choice
	method string // the rival's
	step   float64
	end    float64
	level  float64 // of the test at each rung
}

// rung is a budget, and the claim's excess over its rival there.
type rung struct {
	budget float64
	excess stats.Sample
}

// climb returns the budget at which the claim's gain ends. It was not tried if the
// study cannot afford a second rung.
func (r reach) climb(ctx context.Context, l ladder) (last float64, wasTried bool, _ error) {
	first := float64(l.own.budget)
	var passed []rung
	for factor := 1.0; factor <= farthestReach+tolerance; factor *= l.step {
		budget := math.Round(first * factor)
		if isPast := (budget > l.end) == (l.step > 1); isPast {
			budget = l.end
		}
		if !r.affords(l.own, budget) {
			break
		}
		here, err := r.try(ctx, l, budget)
		if err != nil {
			return 0, false, err
		}
		if passed != nil && !here.excess.Negative(l.level) {
			return crossing(passed[len(passed)-1], here), true, nil
		}
		if budget == l.end {
			return l.end, true, nil
		}
		passed = append(passed, here)
	}
	if len(passed) < 2 {
		return 0, false, nil
	}
	top := passed[len(passed)-1]
	if hasFaded := l.level == showsNoLoss && !top.excess.Negative(showsGain); hasFaded {
		// It has shown no loss either, so one more step is taken on trust.
		return min(l.step*top.budget, l.end), true, nil
	}
	return extrapolate(passed[0], top), true, nil
}

func (r reach) runsAt(budget float64) int { return min(int(r.work/(2*budget)), mostRungRuns) }

func (r reach) affords(own claim, budget float64) bool {
	return len(own.judges) >= LeastJudges && r.runsAt(budget) >= fewestRungRuns
}

func (r reach) try(ctx context.Context, l ladder, budget float64) (rung, error) {
	passes := int(budget)
	seed := Derive(r.Seed, "reach", passes)
	sample := sizedSample(shuffled(l.own.judges, seed), r.mostRuns(l.own.judges, r.runsAt(budget)), passes, seed)
	contenders := []Contender{{"challenger", r.choiceOf(l.own)(passes)}, {l.method, l.rival(passes)}}
	table, err := r.compare(ctx, comparison{ReachStage, sample, contenders, math.Inf(1)})
	return rung{budget, table.comparable(r.traits.Relative).ByInstance().excess(challenger, holder)}, err
}

// zeroAt returns where the line through two rungs' excesses is zero, in steps from the first
// to the second. Gains change about evenly with the logarithm of the budget.
func zeroAt(from, to rung) float64 { return from.excess.Mean / (from.excess.Mean - to.excess.Mean) }

func along(from, to rung, steps float64) float64 {
	return from.budget * math.Pow(to.budget/from.budget, steps)
}

// crossing places the end of a gain between the last rung that was passed and the next.
func crossing(passed, failed rung) float64 {
	switch {
	case passed.excess.Mean >= 0:
		return passed.budget
	case failed.excess.Mean <= 0:
		return failed.budget
	}
	return along(passed, failed, zeroAt(passed, failed))
}

// extrapolate places the end of a gain that has held on every rung. One that does not shrink has none.
func extrapolate(first, last rung) float64 {
	const endless = 1e9
	if last.excess.Mean <= first.excess.Mean {
		return along(first, last, math.Inf(1))
	}
	if end := along(first, last, zeroAt(first, last)); end < endless {
		return end
	}
	return math.Inf(1)
}
