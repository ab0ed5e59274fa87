package search

import (
	"context"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/accept"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/race"
)

const baselineName = "baseline"

func (b *budgetSearch) baselineFinalist() *Finalist {
	return &Finalist{Contender: history.Contender{Method: baselineName, Choice: b.baseline}}
}

// challenge measures each row against the baseline, on the validation instances that it covers.
func (b *budgetSearch) challenge(ctx context.Context, plan finalPlan, rows []Row) ([]Row, error) {
	blocks := b.study.finalBlocks(history.AcceptanceStage, b.budget, history.Derive(b.study.Seed, "guard", b.budget))
	for i := range rows {
		rows[i].Scope = b.study.scopeOf(rows[i])
		share := plan.shareOf(plan.acceptance) / float64(len(rows)-i)
		runner := history.NewRunner(blocks, plan.account, share)
		if err := b.study.measureRow(ctx, &rows[i], b.budget, mostFinalRuns, runner); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// measureRow races a row against the baseline at some budget. With two entrants nobody is
// dropped, so the race adds only its care with failures.
func (s *Study) measureRow(ctx context.Context, row *Row, budget, size int, runner *history.Runner) error {
	own := row.Finalist.Contender
	if row.Finalist.Params == nil {
		own = s.Target.Competitors(budget)[row.Finalist.Competitor]
	}
	instances := history.Shuffled(matching(s.traits.Instances[Validation], slices.Concat(row.Conditions, row.Scope)), history.Derive(s.Seed, "validation"))
	result, err := race.Race{
		Entrants: []race.Entrant{
			incumbent:  {Contender: history.Contender{Method: baselineName, Choice: s.Target.Baseline(budget)}},
			challenger: {Contender: own},
		},
		Runs: history.InTurn(instances, s.mostRuns(instances, size)), Runner: runner,
	}.Run(ctx)
	row.Validation, row.failedOn, row.baselineFailedOn = nil, nil, nil
	for _, standing := range result.Ranking {
		if standing.Entrant == challenger {
			row.failedOn = standing.FailedOn
		} else {
			row.baselineFailedOn = standing.FailedOn
		}
	}
	for _, r := range result.Table.ByInstance() {
		if !math.IsNaN(r.Costs[challenger] - r.Costs[incumbent]) {
			pair := accept.Pair{Set: r.Set, Challenger: r.Costs[challenger], Baseline: r.Costs[incumbent]}
			row.Validation = append(row.Validation, Validated{r.Instance, pair})
		}
	}
	return err
}

// judge puts some measured rows to the acceptance test together.
func judge(rows []Row) []accept.Verdict {
	challengers := make([][]accept.Pair, len(rows))
	for i, row := range rows {
		for _, validated := range row.Validation {
			challengers[i] = append(challengers[i], validated.Pair)
		}
	}
	verdicts := accept.JudgeAll(challengers)
	for i, row := range rows {
		switch {
		case row.failedOn != nil:
			verdicts[i] = accept.Verdict{Reason: "it fails on the instance " + row.failedOn.Name, P: 1}
		case row.baselineFailedOn != nil:
			verdicts[i] = accept.Verdict{IsAccepted: true, Reason: "the baseline fails on the instance " + row.baselineFailedOn.Name, P: 1}
		}
	}
	return verdicts
}

// accept leaves only the rows that may replace the baseline. Those of all budgets share the test's level.
func (s *Study) accept(results []BudgetResult) {
	if s.searches[0].baseline == nil {
		return
	}
	var rows []Row
	for _, result := range results {
		rows = append(rows, result.Rows...)
	}
	verdicts := judge(rows)
	for i := range results {
		count := len(results[i].Rows)
		results[i].Rows = s.keepAccepted(history.AcceptanceStage, results[i].Budget, results[i].Rows, verdicts[:count])
		verdicts = verdicts[count:]
	}
}

func (s *Study) keepAccepted(stage string, budget int, rows []Row, verdicts []accept.Verdict) (kept []Row) {
	for i, row := range rows {
		s.recordVerdict(stage, budget, row, verdicts[i])
		if verdicts[i].IsAccepted {
			kept = append(kept, row)
		}
	}
	return kept
}

// Retest returns those of some accepted rows that also pass the test at another budget, after
// Run. Each gets about that many runs.
func (s *Study) Retest(ctx context.Context, rows []Row, budget, size int) ([]Row, error) {
	rows = slices.Clone(rows)
	blocks := s.finalBlocks(history.RangeStage, budget, history.Derive(s.Seed, "reach", budget))
	for i := range rows {
		if err := s.measureRow(ctx, &rows[i], budget, size, history.NewRunner(blocks, s.account, s.account.Left())); err != nil {
			return nil, err
		}
	}
	return s.keepAccepted(history.RangeStage, budget, rows, judge(rows)), nil
}
