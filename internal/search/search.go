// Package search finds the best configuration of a target for each class of instances.
// It knows costs and features, and nothing of schedules or programs.
//
// Every target goes through the same stages:
//
//	search → closing race → classes → guard → reach → score
//
// In the search, a proposer suggests configurations and the study measures them on the training
// instances. The closing race lets the proposer's favourites compete on fresh, common runs,
// by successive halving (Karnin, Koren and Somekh, 2013). Classes give different instances
// different winners. The guard lets a class replace the incumbent only if it also gains on the
// validation instances. There it is also tried at other budgets, to find its reach. The test
// instances only score the result. How many runs each step gets is a matter of the target's Pace.
//
// The words are these. A run is one call of the target. A trial is the measurement of one
// configuration in the search. A niche is a part of the training instances with a proposer of
// its own. A slot is some instances and seeds that several trials share.
package search

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// Study is one tuning of a target.
type Study struct {
	Target Target
	// Budgets, ascending, each get a search and classes of their own.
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
	// ScoringRuns is the number of runs that the caller will score with after a search of
	// that many, so that the time limit covers them.
	ScoringRuns func(budget, searchRuns int) int

	Storage  Storage        // optional
	Ledger   Ledger         // optional
	Progress func(Progress) // optional; calls never overlap

	traits   Traits
	searches []*budgetSearch
	ledger   *ledger
	account  account
	clock    clock
	trials   int
	work     int64
	idle     int // trials in a row that needed no new run
}

// Limits end the search. The target's allowance may end it sooner.
type Limits struct {
	Trials int
	Time   time.Duration // including the stages after the search
	Finish bool          // run no new trial
}

// Closing names the stages after a search under some limits. A study that is extended goes
// through them again, under another name.
func Closing(terms string, trials int, limit time.Duration) string {
	return fmt.Sprint(terms, ", ", trials, ", ", limit)
}

// PastConvergence is the terms of a study without an allowance that keeps going.
const PastConvergence = "past convergence"

// Terms names what bounds a study beside its Limits. One with an allowance never ends by convergence.
func Terms(allowance string, keepGoing bool) string {
	if keepGoing && allowance == "" {
		return PastConvergence
	}
	return allowance
}

// Progress reports how far a study is.
type Progress struct {
	Phase  string
	Trials int
	Done   float64
	Left   time.Duration
}

// Result is what a study found.
type Result struct {
	Trials  int
	Work    int64          // of those trials
	Budgets []BudgetResult // ascending; the study may have added one
	// HasConverged says that the study has ended because more time would add next to nothing.
	HasConverged bool
}

// BudgetResult is the part of a Result for one budget.
type BudgetResult struct {
	Budget int
	// Regions say where the incumbent is replaced. Without one there is a single
	// region, whose tree is shared by the budgets that have the same classes.
	Regions []Region
	// Gains are those of the proved classes over the incumbent, by validation instance.
	Gains map[string]float64
	Runs  int // of the trials
}

// Run takes the study up to its guard. With the same storage and ledger it resumes, and
// makes no stored run again.
func (s *Study) Run(ctx context.Context) (Result, error) {
	s.clock.began = time.Now()
	s.traits = s.Target.Traits()
	s.account = newAccount(s.traits.Allowance)
	if err := s.openLedger(ctx); err != nil {
		return Result{}, err
	}
	if err := s.beginSearches(ctx); err != nil {
		return Result{}, err
	}
	s.clock.workBegan = time.Now()
	if err := s.explore(ctx); err != nil {
		return Result{}, err
	}
	s.clock.searchEnded(s.closingWork(0))
	s.settleAccount()
	budgets, err := s.close(ctx)
	if err == nil {
		err = s.settleBudgets(ctx, budgets)
	}
	return Result{Trials: s.trials, Work: s.work, Budgets: budgets, HasConverged: s.endsByConvergence() && !s.Finish}, err
}

func (s *Study) beginSearches(ctx context.Context) error {
	defer s.announce(ctx, "screening")()
	for _, budget := range s.Budgets {
		search, err := s.newSearch(ctx, budget)
		if err != nil {
			return err
		}
		s.searches = append(s.searches, search)
	}
	for _, entry := range s.ledger.inherited {
		s.searches[0].inherit(entry)
	}
	return nil
}

// Score spends what is left of the allowance on the test instances, after Run. All
// contenders get the same runs, and at most size of them.
func (s *Study) Score(ctx context.Context, stage string, budget, size int, contenders ...Contender) (Table, error) {
	sample := NewSample(s.traits.Instances[Test], s.mostRuns(s.traits.Instances[Test], size), budget, Derive(cmp.Or(s.ScoreSeed, s.Seed), "test", budget))
	return s.compare(ctx, comparison{stage, sample, contenders, s.account.left()})
}

// Tally counts the runs that the allowance has paid for.
func (s *Study) Tally() Tally { return s.account.tally }
