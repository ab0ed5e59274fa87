// Package search finds the best configuration of a target for each class of instances.
// It knows costs and features, and nothing of schedules or programs.
//
// Every target goes through the same stages:
//
//	search → final race → table → accept → score
//
// Search. A proposer suggests configurations, and each trial measures one on a block of runs
// on training instances, which it shares with a few other trials. Instances whose runs show that
// they want different configurations are searched apart, as clusters.
//
// Final race. Each cluster's finalists, and the default, run on common fresh runs. The lowest
// mean cost wins, and the default wins a tie (package race).
//
// Table. If there are several winners, all run on the same training instances, and a small tree
// gives each class of instances the best of them. A row exists only if it gains on instances
// that did not choose it (package selector).
//
// Accept. If there is a baseline to protect, a row replaces it only near the sets of instances
// where it gains, and only if that gain is significant on validation instances and it clearly
// loses on no set of them (package accept). Without a baseline, nothing vetoes the table.
//
// Score. The test instances say how large and how sure the gain is. They decide nothing.
//
// The search leaves each later stage a share of the tuning budget. Every run is paid for once
// (package history), so a study resumes by replaying itself, and a seed gives one result. An
// asynchronous study gives that up, so that no worker waits (history.Workers).
package search

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rcptune/rcptune/internal/search/history"
)

// Study is one tuning of a target.
type Study struct {
	Target Target
	// Budgets, ascending, each get a search and a table of their own.
	Budgets []int
	Seed    uint64
	// Proposer is one of Proposers, or empty for Auto.
	Proposer          string
	Width, MaxClasses int
	Limits
	// KeepGoing goes on to the time limit, even after the search has converged.
	KeepGoing bool
	// ScoreSeed, unless it is 0, takes the place of Seed in the scores.
	ScoreSeed uint64
	// LaterRuns is the number of runs that the caller will ask for after a search of
	// that many, so that the time limit covers them. It may be nil.
	LaterRuns func(budget, searchRuns int) int
	// Inherited are runs of an earlier tuning. They guide the first proposals, and decide nothing.
	Inherited []history.Entry

	Storage  Storage        // optional
	Store    history.Store  // optional
	Progress func(Progress) // optional; calls never overlap

	traits      Traits
	searches    []*budgetSearch
	history     *history.History
	stored      storedRuns
	account     *history.Account
	clock       clock
	trials      int
	work        int64
	firstPrice  float64 // of the first trial, which is the default's
	idle        int     // trials in a row that needed no new run
	failed      int     // trials
	lastFailure string
	decisions   []Decision
}

// Limits end the search. The target's tuning budget may end it sooner.
type Limits struct {
	Trials int
	Time   time.Duration // including the stages after the search
	Finish bool          // run no new trial
}

// Result is what a study found.
type Result struct {
	Trials  int
	Work    int64          // of those trials
	Budgets []BudgetResult // ascending
	// HasConverged says that the study has ended because more time would add next to nothing.
	HasConverged bool
}

// BudgetResult is the part of a Result for one budget.
type BudgetResult struct {
	Budget int
	// Rows cover all instances if there is no baseline, and otherwise those where it is replaced.
	Rows []Row
	Runs int // of the trials
}

// Run takes the study up to its acceptance test. With the same storage and store it resumes, and
// makes no stored run again.
func (s *Study) Run(ctx context.Context) (Result, error) {
	if err := s.begin(ctx); err != nil {
		return Result{}, err
	}
	if err := s.explore(ctx); err != nil {
		return Result{}, err
	}
	if err := s.endSearch(); err != nil {
		return Result{}, err
	}
	result := Result{Trials: s.trials, Work: s.work, HasConverged: s.endsByConvergence() && !s.Finish}
	for _, b := range s.searches {
		rows, err := b.choose(ctx)
		if err != nil {
			return Result{}, err
		}
		result.Budgets = append(result.Budgets, BudgetResult{Budget: b.budget, Rows: rows, Runs: b.runs})
	}
	s.accept(result.Budgets)
	return result, nil
}

func (s *Study) begin(ctx context.Context) error {
	s.clock.began = time.Now()
	s.traits = s.Target.Traits()
	s.account = history.NewAccount(s.traits.TuningBudget)
	if s.traits.Workers != nil {
		s.traits.Workers.Start(ctx)
	}
	if err := s.openHistory(ctx); err != nil {
		return err
	}
	defer s.announce(ctx, "screening")()
	for _, budget := range s.Budgets {
		b, err := s.newSearch(ctx, budget)
		if err != nil {
			return err
		}
		s.searches = append(s.searches, b)
	}
	s.clock.workBegan = time.Now()
	return nil
}

// choose takes a search through the final race and the table, and measures the rows against the baseline.
func (b *budgetSearch) choose(ctx context.Context) ([]Row, error) {
	plan := b.planFinalStages()
	winners, err := b.finalRace(ctx, plan)
	if err != nil {
		return nil, err
	}
	rows, err := b.table(ctx, plan, winners)
	if err != nil || b.baseline == nil {
		return rows, err
	}
	return b.challenge(ctx, plan, rows)
}

// Score spends what is left of the tuning budget on the test instances, after Run. All
// contenders get the same runs, and at most size of them.
func (s *Study) Score(ctx context.Context, stage string, budget, size int, contenders ...history.Contender) (history.Table, error) {
	return s.ScoreOn(ctx, Test, stage, budget, size, contenders...)
}

// ScoreOn is Score on the instances of any role.
func (s *Study) ScoreOn(ctx context.Context, role Role, stage string, budget, size int, contenders ...history.Contender) (history.Table, error) {
	seed := history.Derive(cmp.Or(s.ScoreSeed, s.Seed), role.String(), budget)
	instances := s.traits.Instances[role]
	runs := history.Sample(instances, s.mostRuns(instances, size), seed)
	runner := history.NewRunner(s.finalBlocks(stage, budget, seed), s.account, s.account.Left())
	runner.IsLast = true
	return runner.Compare(ctx, runs, leastScored, contenders...)
}

// Tally counts the runs that the tuning budget has paid for, and that have ended.
func (s *Study) Tally() history.Tally {
	s.account.Settle(s.history)
	return s.account.Ended()
}

// IsAsynchronous tells whether timing has had a part in the result.
func (s *Study) IsAsynchronous() bool { return s.traits.Workers != nil || s.stored.isAsynchronous }

// Close gives up the runs that an asynchronous study still has under way, after Run and its scores.
func (s *Study) Close() {
	if s.traits.Workers != nil {
		s.traits.Workers.Stop()
	}
}

// Closing names the stages after a search under some limits. A study that is extended goes
// through them again, under another name.
func Closing(terms string, trials int, limit time.Duration) string {
	return fmt.Sprint(terms, ", ", trials, ", ", limit)
}

// PastConvergence is the terms of a study without a tuning budget that keeps going.
const PastConvergence = "past convergence"

// Terms names what bounds a study beside its Limits. One with a tuning budget never ends by convergence.
func Terms(tuningBudget string, keepGoing bool) string {
	if keepGoing && tuningBudget == "" {
		return PastConvergence
	}
	return tuningBudget
}
