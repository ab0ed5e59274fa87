package search

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
)

func night(store *memory) *Study {
	s := (&bowl{best: func(*Instance) float64 { return 5 }}).study(1, 0)
	s.Time = 8 * time.Hour
	s.MaxClasses = 1
	s.Storage, s.Ledger = store, store
	return s
}

func TestANightEndsAfterAFreshStartAndALargerBudget(t *testing.T) {
	t.Parallel()
	calm := new(memory)
	s := night(calm)
	result := fixture.Must(s.Run(t.Context()))
	if !result.HasConverged || len(result.Budgets) != 2 || result.Budgets[1].Budget != 10_000 || s.searches[0].climb.number != 1 {
		t.Fatalf("after %d trials and %d climbs: %+v", result.Trials, s.searches[0].climb.number+1, result)
	}
	for _, budget := range result.Budgets {
		if got := budget.Regions[0].Classes.Finalist.Params; math.Abs(got.Number("x")-5) > 0.7 || got["kind"] != "good" {
			t.Errorf("at %d: %v", budget.Budget, got)
		}
	}

	store := new(memory)
	again, err := Result{}, errFull
	for errors.Is(err, errFull) {
		store.room = len(calm.entries)/4 + 2
		again, err = night(store).Run(t.Context())
	}
	if fixture.OK(err); describe(again) != describe(result) || len(store.entries) != len(calm.entries) {
		t.Errorf("when interrupted it gives %s with %d entries, and else %s with %d", describe(again), len(store.entries), describe(result), len(calm.entries))
	}

	// A number of trials is kept to, whatever has converged.
	longer := night(calm)
	longer.Trials = result.Trials + 50
	if got := fixture.Must(longer.Run(t.Context())); got.Trials != longer.Trials || got.HasConverged {
		t.Errorf("%d trials of %d, converged: %v", got.Trials, longer.Trials, got.HasConverged)
	}
}

func TestKeepGoingGoesOnPastConvergence(t *testing.T) {
	t.Parallel()
	store := new(memory)
	converged := fixture.Must(night(store).Run(t.Context())).Trials
	s := night(store)
	s.KeepGoing = true
	s.Progress = func(p Progress) {
		s.Finish = s.Finish || p.Phase == "searching" && p.Trials > converged+100
	}
	if got := fixture.Must(s.Run(t.Context())).Trials; got <= converged+100 {
		t.Errorf("it ended after %d trials, and converged after %d", got, converged)
	}
}
