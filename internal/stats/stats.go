// Package stats holds the statistics behind every reported comparison. The
// instance is the unit of inference: callers pass one value for each.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Level is the error rate of intervals and verdicts.
const Level = 0.05

// Sample summarises independent values.
type Sample struct {
	N        int
	Mean, SD float64
}

// Of summarises values. With fewer than two, the spread is unknown: infinite.
func Of(values []float64) Sample {
	switch len(values) {
	case 0:
		return Sample{SD: math.Inf(1)}
	case 1:
		return Sample{1, values[0], math.Inf(1)}
	}
	mean, sd := stat.MeanStdDev(values, nil)
	return Sample{len(values), mean, sd}
}

// Paired summarises a[i] − b[i].
func Paired(a, b []float64) Sample {
	differences := make([]float64, len(a))
	for i := range a {
		differences[i] = a[i] - b[i]
	}
	return Of(differences)
}

// SE is the standard error of the mean.
func (s Sample) SE() float64 { return s.SD / math.Sqrt(float64(s.N)) }

// Interval returns Student's two-sided interval that misses the true mean with
// probability level.
func (s Sample) Interval(level float64) (low, high float64) {
	if s.N < 2 {
		return math.Inf(-1), math.Inf(1)
	}
	half := distuv.StudentsT{Sigma: 1, Nu: float64(s.N - 1)}.Quantile(1-level/2) * s.SE()
	return s.Mean - half, s.Mean + half
}

// Negative tells whether the mean is below zero in a one-sided test at a level.
func (s Sample) Negative(level float64) bool {
	_, high := s.Interval(2 * level)
	return high < 0
}

// Percent returns how far a makespan lies above a reference, in percent.
func Percent(makespan, reference int) float64 {
	return 100 * float64(makespan-reference) / float64(max(reference, 1))
}
