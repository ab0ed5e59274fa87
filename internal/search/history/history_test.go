package history_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/searchtest"
	"github.com/rcptune/rcptune/internal/search/space"
)

var tenRuns = history.InTurn(searchtest.Instances(5), 10)

func contender(name string, formula searchtest.Formula) (history.Contender, *searchtest.Algorithm) {
	algorithm := formula.With(space.Params{"name": name})
	return history.Contender{Method: name, Choice: history.Always(algorithm)}, algorithm
}

func bySize(c searchtest.Call) float64 { return c.Size() + float64(c.Replicate) }

func blocksIn(t *testing.T, store *searchtest.Store, size int) history.Blocks {
	return history.Blocks{History: fixture.Must(history.Open(t.Context(), store, func(history.Entry) {})), Size: size}
}

func TestARunIsMadeAndPaidForOnceEvenAfterResuming(t *testing.T) {
	for size, entries := range map[int]int{1: 10, 4: 3} {
		store := new(searchtest.Store)
		a, algorithm := contender("a", bySize)
		for range 2 {
			account := history.NewAccount(history.TuningBudget{Runs: 100})
			runner := history.NewRunner(blocksIn(t, store, size), account, 1)
			for range 2 {
				table := fixture.Must(runner.Compare(t.Context(), tenRuns, 0, a))
				if got := table.ByInstance().Column(0); !slices.Equal(got, []float64{0.5, 1.5, 2.5, 3.5, 4.5}) {
					t.Errorf("the means are %v", got)
				}
			}
			if algorithm.Made.Load() != 10 || account.Tally.Runs != 10 || len(store.Entries) != entries {
				t.Errorf("in blocks of %d: %d made, %d paid, %d entries", size, algorithm.Made.Load(), account.Tally.Runs, len(store.Entries))
			}
		}
	}
}

func TestARunThatCouldNotBeStoredIsMadeAgain(t *testing.T) {
	store := &searchtest.Store{Capacity: 4}
	a, _ := contender("a", bySize)
	runner := history.Unbounded(blocksIn(t, store, 1))
	if _, err := runner.Compare(t.Context(), tenRuns, 0, a); !errors.Is(err, searchtest.ErrFull) {
		t.Fatalf("got %v", err)
	}
	store.Capacity = 0
	if fixture.Must(runner.Compare(t.Context(), tenRuns, 0, a)); len(store.Entries) != 10 {
		t.Errorf("%d entries", len(store.Entries))
	}
}

func TestAReplayMakesNoRun(t *testing.T) {
	blocks := blocksIn(t, new(searchtest.Store), 1)
	blocks.OnlyReplays = true
	a, algorithm := contender("a", bySize)
	if _, err := blocks.Make(t.Context(), []history.Job{a.JobOn(tenRuns[0])}); !errors.Is(err, history.ErrNotStored) || algorithm.Made.Load() > 0 {
		t.Errorf("got %v", err)
	}
}

func TestEachMethodOfTheScoreHasItsOwnEntries(t *testing.T) {
	store := new(searchtest.Store)
	a, algorithm := contender("a", bySize)
	for range 2 {
		blocks := blocksIn(t, store, 1)
		blocks.Label.Stage = history.ScoreStage
		fixture.Must(history.Unbounded(blocks).Compare(t.Context(), tenRuns, 0, a, history.Contender{Method: "b", Choice: a.Choice}))
	}
	if len(store.Entries) != 20 || algorithm.Made.Load() != 10 {
		t.Errorf("%d entries of %d runs", len(store.Entries), algorithm.Made.Load())
	}
}

func TestACrashIsRepeatedOnceAndARejectionIsNot(t *testing.T) {
	a, _ := contender("a", func(c searchtest.Call) float64 {
		if c.IsRepeat {
			return []float64{7, math.NaN(), 7}[int(c.Size())]
		}
		return []float64{math.NaN(), math.NaN(), math.Inf(1)}[int(c.Size())]
	})
	account := history.NewAccount(history.TuningBudget{Runs: 100})
	table := fixture.Must(history.NewRunner(blocksIn(t, new(searchtest.Store), 1), account, 1).Compare(t.Context(), tenRuns[:3], 0, a))
	if !slices.Equal(table.Column(0), []float64{7, math.Inf(1), math.Inf(1)}) || account.Tally != (history.Tally{Runs: 5, Failures: 4}) {
		t.Errorf("got %v for %+v", table.Column(0), account.Tally)
	}
}

func TestAComparisonKeepsToItsShare(t *testing.T) {
	for name, c := range map[string]struct {
		budget      history.TuningBudget
		share       float64
		least, want int
	}{
		"of the runs":           {history.TuningBudget{Runs: 20}, 0.5, 0, 5},
		"of the time":           {history.TuningBudget{Seconds: 100}, 0.5, 0, 5},
		"of the tighter limit":  {history.TuningBudget{Runs: 20, Seconds: 50}, 0.6, 0, 3},
		"but for the least":     {history.TuningBudget{Runs: 20}, 0, 3, 3},
		"and to the whole runs": {history.TuningBudget{Runs: 5}, 0, 3, 2},
	} {
		a, _ := contender("a", func(searchtest.Call) float64 { return 1 })
		b, _ := contender("b", func(searchtest.Call) float64 { return 9 })
		if c.budget.Runs > 0 && c.budget.Seconds > 0 {
			a, _ = contender("a", func(searchtest.Call) float64 { return 5 })
			b, _ = contender("b", func(searchtest.Call) float64 { return 5 })
		}
		runner := history.NewRunner(blocksIn(t, new(searchtest.Store), 1), history.NewAccount(c.budget), c.share)
		if table := fixture.Must(runner.Compare(t.Context(), tenRuns, c.least, a, b)); len(table) != c.want {
			t.Errorf("%s: got %d runs each, want %d", name, len(table), c.want)
		}
	}
}

func TestAnAccountAddsUp(t *testing.T) {
	account := history.NewAccount(history.TuningBudget{Seconds: 8})
	entry := history.Entry{Key: "k", Outcomes: []history.Outcome{{Seconds: 1}, {Seconds: 3, TimedOut: true}}}
	if !account.Charge(entry.Results()) || account.Charge(entry.Results()) {
		t.Error("the runs were not new exactly once")
	}
	if account.Left() != 0.5 || account.Mean() != 0.25 || account.Dearest != 0.375 || account.Tally != (history.Tally{Runs: 2, Timeouts: 1}) {
		t.Errorf("got %+v", account)
	}
	account = history.NewAccount(history.TuningBudget{Runs: 8})
	if account.ChargeUnstored(2); account.Left() != 0.75 || account.Tally.Runs != 2 {
		t.Errorf("got %+v", account)
	}
}

func TestDatabasesHoldTheTuningBudgetInThisForm(t *testing.T) {
	if got := (history.TuningBudget{Runs: 5, Seconds: 90}).String() + (history.TuningBudget{}).String(); got != "5 runs, 1m30s" {
		t.Errorf("got %q", got)
	}
}

func TestASampleHasWholeReplicates(t *testing.T) {
	for count, want := range map[int]int{3: 3, 5: 5, 14: 10} {
		runs := history.Sample(searchtest.Instances(5), count, 1)
		if len(runs) != want || runs[want-1].Replicate != (want-1)/5 {
			t.Errorf("for %d: got %v", count, runs)
		}
	}
}
