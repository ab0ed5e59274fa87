// Package search finds the best configuration of a target for each class of
// instances. It knows costs and features, and nothing of schedules.
package search

import (
	"context"
	"time"
)

// Search is one tuning of a target.
type Search struct {
	Target    Target
	Instances Roles
	// Features are those that classes may be split by, and NicheFeatures those
	// that take turns to halve the niches.
	Features      []Feature
	NicheFeatures []string

	Budgets           []int // ascending
	Seed              uint64
	Width, MaxClasses int
	Trials            int
	Time              time.Duration
	Finish            bool // run no new trial
	// ScoringRuns is the number of runs that the caller will add after a search
	// of that many, so that Time covers them.
	ScoringRuns func(budget, searchRuns int) int

	Storage  Storage        // optional
	Progress func(Progress) // optional; calls never overlap

	searches []*budgetSearch
	clock    clock
	trials   int
	built    int64
}

// Progress reports how far a search is.
type Progress struct {
	Phase  string
	Trials int
	Done   float64
	Left   time.Duration
}

// Result is what a search found.
type Result struct {
	Trials  int
	Work    int64 // of those trials
	Budgets []BudgetResult
}

// BudgetResult is the part of a Result for one budget.
type BudgetResult struct {
	Budget int
	// Regions say where the incumbent is replaced. Without one there is a single
	// region, whose tree is shared by the budgets that have the same classes.
	Regions []Region
	// Gains are those of the regions over the incumbent, by validation instance.
	Gains map[string]float64
	Runs  int // of the trials
}

// Run searches until a limit is reached, and then chooses the classes.
func (t *Search) Run(ctx context.Context) (Result, error) {
	t.clock.began = time.Now()
	for _, budget := range t.Budgets {
		stop := t.announce(ctx, "screening")
		search, err := t.newSearch(ctx, budget)
		stop()
		if err != nil {
			return Result{}, err
		}
		t.searches = append(t.searches, search)
	}
	t.clock.workBegan = time.Now()
	if err := t.explore(ctx); err != nil {
		return Result{}, err
	}
	t.clock.searchEnded(t.closingWork(0))
	budgets, err := t.close(ctx)
	return Result{t.trials, t.built, budgets}, err
}
