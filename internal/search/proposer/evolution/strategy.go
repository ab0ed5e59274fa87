package evolution

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// gradient gathers what mirrored pairs of trials say about each coordinate. The
// two of a pair lie on opposite sides of a centre and share their runs, so their
// difference measures the slope in all coordinates at once.
type gradient struct {
	sums     []float64 // by coordinate
	variance float64   // that each sum would have by chance
}

const (
	// A coordinate moves only by what its sum exceeds this many standard errors,
	// so that the many parameters without effect stay where they are.
	evidenceThreshold = 0.5
	// stepGain turns the excess into steps, in units of a parameter's spread.
	stepGain = 1.8
	// priorPairs damps the first steps.
	priorPairs = 16
)

// add takes the pair that was offset by ±direction, in spreads. Its difference is
// scaled to a variance of about 1, and weight is its relative precision.
func (g *gradient) add(direction []float64, difference, weight float64) {
	if g.sums == nil {
		g.sums = make([]float64, len(direction))
		g.variance = priorPairs * weight * weight
	}
	for i, offset := range direction {
		g.sums[i] += float64(weight * difference * offset)
	}
	g.variance += float64(weight * weight)
}

// shift returns how far a coordinate should move, in spreads. This is dual
// averaging with a soft threshold.
func (g *gradient) shift(i int) float64 {
	if g.sums == nil {
		return 0
	}
	z := g.sums[i] / math.Sqrt(g.variance)
	return -stepGain * math.Copysign(max(math.Abs(z)-evidenceThreshold, 0), z)
}

// strategy is the evolution strategy of one cluster. Its centre is its origin, moved by its gradient.
type strategy struct {
	dimensions space.Dimensions
	origin     space.Point
	gradient   gradient
	// average smooths the centre's path, and is the cluster's incumbent.
	average    space.Point
	pairs      float64
	meanSquare float64 // of the recent differences, as of one run
}

func newStrategy(dimensions space.Dimensions, origin space.Point) *strategy {
	return &strategy{dimensions: dimensions, origin: slices.Clone(origin), average: slices.Clone(origin)}
}

func (s *strategy) centre() space.Point {
	centre := slices.Clone(s.origin)
	for i, d := range s.dimensions {
		if spread := d.Spread(); spread > 0 {
			centre[i] = min(max(centre[i]+float64(spread*s.gradient.shift(i)), 0), 1)
		}
	}
	return centre
}

// mirrored returns two points on opposite sides of the centre.
func (s *strategy) mirrored(seed uint64) (plus, minus space.Point) {
	rng := rand.New(rand.NewPCG(seed, 0))
	plus = s.centre()
	minus = slices.Clone(plus)
	for i, d := range s.dimensions {
		offset := float64(d.Spread() * rng.NormFloat64())
		plus[i] += offset
		minus[i] -= offset
	}
	return plus, minus
}

// learn takes the difference in cost between two mirrored points, over some runs.
func (s *strategy) learn(plus, minus space.Point, difference float64, runs int) {
	const (
		memory = 24 // pairs, over which the noise is estimated
		// The average follows about the latest fifth of the centre's path.
		recency = 5
	)
	s.pairs++
	s.meanSquare += (float64(difference*difference*float64(runs)) - s.meanSquare) / min(s.pairs, memory)
	if s.meanSquare == 0 {
		return
	}
	direction := make([]float64, len(plus))
	weight := math.Sqrt(float64(runs))
	for i, d := range s.dimensions {
		if spread := d.Spread(); spread > 0 && !math.IsNaN(plus[i]-minus[i]) {
			direction[i] = (plus[i] - minus[i]) / (2 * spread)
		}
	}
	s.gradient.add(direction, difference*weight/math.Sqrt(s.meanSquare), weight)
	for i, coordinate := range s.centre() {
		s.average[i] += float64((coordinate - s.average[i]) * recency / (s.pairs + recency))
	}
}

// jump moves the strategy by the change that won a race.
func (s *strategy) jump(from, to space.Point) {
	for i, d := range s.dimensions {
		switch {
		case math.IsNaN(to[i]) || to[i] == from[i]:
		case d.Choices == nil && !math.IsNaN(from[i]):
			s.origin[i] += to[i] - from[i]
			s.average[i] = min(max(s.average[i]+to[i]-from[i], 0), 1)
		default:
			s.origin[i] = to[i]
			s.average[i] = to[i]
		}
	}
}
