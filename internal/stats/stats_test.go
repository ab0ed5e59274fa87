package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The expected values are SciPy 1.10's: stats.sem and stats.t.interval.
func TestAgainstSciPy(t *testing.T) {
	a := []float64{2.1, 3.4, 1.9, 5.6, 4.4, 0, 2.8, 3.9, 7.1, 2.2}
	b := []float64{1.8, 3.5, 1.1, 4.2, 4.4, 0, 2, 3.1, 5.9, 2.4}
	s := Paired(a, b)
	low, high := s.Interval(Level)
	corrected := Judge(s, 0.1, 20)
	for i, got := range []float64{s.Mean, s.SE(), low, high, corrected.Low, corrected.High} {
		if want := []float64{0.5000000000, 0.1813529401, 0.0897511475, 0.9102488525, -0.2518509931, 1.2518509931}[i]; math.Abs(got-want) > 1e-8 {
			t.Errorf("value %d: got %.10f, want %.10f", i, got, want)
		}
	}
	if Paired(b, a).ChanceBelow() > Level || s.ChanceBelow() <= Level || Of([]float64{-1}).ChanceBelow() <= Level {
		t.Error("the one-sided test points the wrong way")
	}
}

func TestVerdicts(t *testing.T) {
	for want, s := range map[Verdict]Sample{Supported: {400, 0.3, 1}, Worse: {400, -0.3, 1}, Negligible: {10_000, 0.05, 1}, Inconclusive: {100, 0.15, 1}} {
		if got := Judge(s, 0.1, 1); got.Verdict != want || (got.Needed > 0) != (want == Inconclusive) {
			t.Errorf("%+v: got %+v, want %s", s, got, want)
		}
	}
	for _, s := range []Sample{{100, 0.15, 1}, {100, 0.02, 1}} {
		needed := Judge(s, 0.1, 10).Needed
		if Judge(Sample{needed, s.Mean, s.SD}, 0.1, 10).Verdict == Inconclusive || Judge(Sample{needed * 8 / 10, s.Mean, s.SD}, 0.1, 10).Verdict != Inconclusive {
			t.Errorf("%+v: %d instances is not about what decides it", s, needed)
		}
	}
}

// Like real makespans, the simulated ones mostly tie and have a long tail.
func TestErrorRateAndPowerInSimulation(t *testing.T) {
	const experiments, comparisons, instances = 1500, 10, 60
	rng := rand.New(rand.NewPCG(1, 2))
	judge := func(effect float64) Verdict {
		gains := make([]float64, instances)
		for i := range gains {
			if gains[i] = effect; rng.IntN(3) > 0 {
				gains[i] += rng.ExpFloat64() - rng.ExpFloat64()
			}
		}
		return Judge(Of(gains), 0.1, comparisons).Verdict
	}
	alarms, found := 0, 0
	for range experiments {
		for range comparisons {
			if verdict := judge(0); verdict == Supported || verdict == Worse {
				alarms++
				break
			}
		}
		if judge(0.8) == Supported {
			found++
		}
	}
	if alarms > experiments*Level || alarms == 0 || found < experiments*95/100 {
		t.Errorf("in %d experiments, %d false alarms and %d planted effects found", experiments, alarms, found)
	}
}
