package search

import (
	"math"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

// drifting is a bowl whose best x moves with the budget. Its incumbent has x = 0.
func drifting(best func(budget float64) float64, budgets ...int) *Study {
	s := (&bowl{best: func(*Instance) float64 { return 0 }, incumbent: bottom.With(space.Params{"x": 0.0})}).study(1, 400*len(budgets))
	f := s.Target.(*fake)
	f.traits.HasBudgets = true
	f.traits.Features = nil
	f.byBudget = func(params space.Params, budget int) float64 {
		x := params.Number("x")
		return (math.Pow(x-best(float64(budget)), 2) - x*x) / 10
	}
	s.Budgets = budgets
	s.MaxClasses = 1
	return s
}

func spans(t *testing.T, s *Study) (found []Span) {
	for _, budget := range fixture.Must(s.Run(t.Context())).Budgets {
		for _, region := range budget.Regions {
			found = append(found, region.Budgets)
		}
	}
	return found
}

func TestAClassReachesAsFarAsItGains(t *testing.T) {
	// x = 6 and x = 0 are level where 3 is best, which is at 20 and at 500.
	peaked := func(budget float64) float64 { return 6 - 3*math.Abs(math.Log(budget/100))/math.Log(5) }
	if got := spans(t, drifting(peaked, 100)); len(got) != 1 || got[0].Min < 12 || got[0].Min > 30 || got[0].Max < 350 || got[0].Max > 800 {
		t.Errorf("a gain from 20 to 500 reaches %v", got)
	}
}

func TestAGainThatGrowsWithTheBudgetHasNoEnd(t *testing.T) {
	rising := func(budget float64) float64 { return 5 + math.Log10(budget) }
	if got := spans(t, drifting(rising, 100)); len(got) != 1 || got[0] != (Span{math.Inf(-1), math.Inf(1)}) {
		t.Errorf("it reaches %v", got)
	}
}

func TestTwoBudgetsHandOverWhereTheyAreLevel(t *testing.T) {
	// The best x is 4 at 100 and 9 at 10,000. It is halfway at 3,162, and not at the middle budget of 1,000.
	late := func(budget float64) float64 { return 4 + 5*math.Max(math.Log10(budget/1000), 0) }
	if got := spans(t, drifting(late, 100, 10_000)); len(got) != 2 || got[0].Max != got[1].Min || got[0].Max < 1800 || got[0].Max > 5600 {
		t.Errorf("they reach %v", got)
	}
}

func TestAGainThatFadesIsNotCutOffForWantOfRuns(t *testing.T) {
	s := drifting(nil, 100)
	s.Target.(*fake).byBudget = func(params space.Params, budget int) float64 {
		x := params.Number("x")
		fading := min(1, 100/float64(budget))
		return (fading*x*(x-12) - x*x) / 10
	}
	if got := spans(t, s); len(got) != 1 || got[0].Max < 5000 || math.IsInf(got[0].Max, 1) {
		t.Errorf("it reaches %v", got)
	}
}
