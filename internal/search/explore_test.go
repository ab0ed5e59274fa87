package search

import (
	"flag"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

var thorough = flag.Bool("thorough", false, "simulate 16 workers at more tuning budgets and seeds")

// busyShare runs a study on 16 workers in simulated time, with lognormal run times of σ = 1.2.
func busyShare(t *testing.T, runs int, seed uint64) (share float64, result string) {
	const workers, sigma = 16, 1.2
	synctest.Test(t, func(t *testing.T) {
		var busy atomic.Int64
		free := make(chan struct{}, workers)
		s := program(runs, func(c call) float64 {
			cost := noisyValley(c)
			took := time.Duration(float64(20*time.Millisecond) * math.Exp(sigma*rand.New(rand.NewPCG(c.Noise.Uint64(), seed)).NormFloat64()))
			free <- struct{}{}
			time.Sleep(took)
			<-free
			busy.Add(int64(took))
			return cost
		}).study(1)
		s.Width = workers
		began := time.Now()
		result = winnerOf(t, s).Key()
		share = float64(busy.Load()) / float64(workers*time.Since(began))
	})
	return share, result
}

func TestSixteenWorkersAreKeptBusyAndTimingDecidesNothing(t *testing.T) {
	t.Parallel()
	budgets, seeds := []int{5000}, uint64(2)
	if *thorough {
		budgets, seeds = []int{1000, 2000, 5000, 10000}, 10
	}
	for _, runs := range budgets {
		mean, results := 0.0, map[string]bool{}
		for seed := range seeds {
			share, result := busyShare(t, runs, seed)
			mean += share / float64(seeds)
			results[result] = true
		}
		t.Logf("%d runs: busy %.0f %%", runs, 100*mean)
		if len(results) != 1 || runs >= 5000 && mean < 0.75 {
			t.Errorf("%d runs: busy %.2f, with %d different results", runs, mean, len(results))
		}
	}
}

func TestAStudyWithOnlyATimeLimitEndsOnceItHasConverged(t *testing.T) {
	for _, keepGoing := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			s := inBlocks(func(c call) float64 {
				time.Sleep(100 * time.Millisecond)
				return noisyValley(c)
			}).study(1)
			s.Limits, s.KeepGoing = Limits{Time: time.Hour}, keepGoing
			began := time.Now()
			result := fixture.Must(s.Run(t.Context()))
			took := time.Since(began)
			if result.HasConverged == keepGoing || (took > 30*time.Minute) != keepGoing || took > 65*time.Minute {
				t.Errorf("with KeepGoing %v, it took %v for %d trials", keepGoing, took, result.Trials)
			}
		})
	}
}

func TestASmallDeterministicSpaceIsUsedUpAndTheStudyEnds(t *testing.T) {
	f := program(100_000, func(c call) float64 { return valley(c.Params, 0.7) })
	f.traits.Deterministic = true
	f.dimensions = space.Dimensions{{Name: "x", High: 1, Decimals: 1}, {Name: "y", Low: 0.1, High: 0.1}}
	if got := winnerOf(t, f.study(1)); got.Number("x") != 0.7 || f.made() > 2*11*36 {
		t.Errorf("got %v after %d runs", got, f.made())
	}
}

func TestCappingFitsMoreTrialsIntoTheTime(t *testing.T) {
	trials := map[float64]int{}
	for _, bound := range []float64{0, 1000} {
		f := program(0, func(c call) float64 { return math.Pow(valley(c.Params, 0.7)-99, 1.5) })
		f.traits.TuningBudget.Seconds, f.traits.Bound = 5000, bound
		f.traits.Default = nil
		trials[bound] = fixture.Must(f.study(1).Run(t.Context())).Trials
	}
	if trials[1000] < 2*trials[0] {
		t.Errorf("by bound: %v", trials)
	}
}
