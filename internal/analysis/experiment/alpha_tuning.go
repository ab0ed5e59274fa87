package experiment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/solver"
)

// offsets are a course's level, trend and bend, each from −1 to 1 around a centre.
type offsets [3]float64

// At their ends, the offsets stand for these factors: on α, between its last and
// its first value, and on its middle value.
const levelFactor, trendFactor, bendFactor = 1.8, 12, 1.8

func (o offsets) course(centre float64) solver.Course {
	level, spread := centre*math.Pow(levelFactor, o[0]), math.Pow(trendFactor, o[1]/2)
	if o[1] == 0 && o[2] == 0 {
		return solver.Constant(space.Round(level))
	}
	course := solver.Course{Shape: solver.Geometric}
	for _, knot := range []float64{level / spread, level * math.Pow(bendFactor, o[2]), level * spread} {
		course.Knots = append(course.Knots, solver.Alpha(space.Round(knot)))
	}
	return course
}

// terms are those of a quadratic surface over the first few offsets.
func (o offsets) terms(free int) *mat.VecDense {
	terms := []float64{1}
	for i, offset := range o[:free] {
		terms = append(terms, offset)
		for _, other := range o[:i+1] {
			terms = append(terms, offset*other)
		}
	}
	return mat.NewVecDense(len(terms), terms)
}

// grid returns the points of the first few offsets, in that many steps to each side,
// that lie within the design's reach.
func grid(free, steps int) []offsets {
	points := []offsets{{}}
	for i := range free {
		for _, point := range points {
			for step := -steps; step <= steps; step++ {
				if point[i] = float64(step) / float64(steps); step != 0 && point[0]*point[0]+point[1]*point[1]+point[2]*point[2] <= 2 {
					points = append(points, point)
				}
			}
		}
	}
	return points
}

// tuning is one repetition of the tuning of a sampler at a budget.
type tuning struct {
	*execution
	family   family
	budget   int
	subjects []curves.Subject
	seed     uint64
}

// runs is what each arm may spend. Cheap runs are noisier, and get more.
func (t tuning) runs() int {
	runs := min(max(440*math.Pow(1000/float64(t.budget), 0.4), 200), 2000)
	if t.Quick {
		runs /= 8
	}
	return int(runs)
}

// try spreads runs evenly over some courses, on the same instances and seeds.
func (t tuning) try(courses []solver.Course, runs int, stream uint64) (results []curves.Result) {
	each := max(runs/len(courses), 3)
	subjects := t.subjects[:min(each, len(t.subjects))]
	for _, course := range courses {
		results = append(results, t.measure(subjects, t.family.with(course), curves.Job{Budget: t.budget, Seed: t.seed + stream, Seeds: each / len(subjects)}))
	}
	return results
}

// centre finds the rough level that both arms begin from.
func (t tuning) centre() float64 {
	const levels = 6
	at := func(place float64) float64 {
		return t.family.low * math.Pow(t.family.high/t.family.low, (place+0.5)/levels)
	}
	var courses []solver.Course
	var means []float64
	for i := range levels {
		courses = append(courses, solver.Constant(space.Round(at(float64(i)))))
	}
	for _, result := range t.try(courses, t.runs()/2, tuningStream) {
		means = append(means, curves.Mean(result.Final()))
	}
	// The nearly best levels share the vote, so that noise moves the centre little.
	var sum, weights float64
	for i, mean := range means {
		weight := math.Exp((slices.Min(means) - mean) / 0.15)
		sum, weights = sum+weight*float64(i), weights+weight
	}
	return at(sum / weights)
}

// best returns the best course for each metric, with the first few offsets free.
func (t tuning) best(centre float64, free int) (best []solver.Course) {
	design := grid(free, 1)
	var courses []solver.Course
	for _, point := range design {
		courses = append(courses, point.course(centre))
	}
	results := t.try(courses, t.runs(), choosingStream)
	for _, m := range metrics {
		var values [][]float64
		for _, result := range results {
			values = append(values, m.of(result))
		}
		best = append(best, lowestOf(design, values, free).course(centre))
	}
	return best
}

// lowestOf fits a quadratic surface to each design point's values by instance, and
// returns its lowest point. A point must lead the centre by a standard error, since the
// lowest of many noisy estimates is flattered.
func lowestOf(design []offsets, values [][]float64, free int) (lowest offsets) {
	size := lowest.terms(free).Len()
	x, y := mat.NewDense(len(design), size, nil), mat.NewDense(len(design), len(values[0]), nil)
	for i, point := range design {
		x.SetRow(i, point.terms(free).RawVector().Data)
		y.SetRow(i, values[i])
	}
	var surfaces mat.Dense   // a column for each instance
	_ = surfaces.Solve(x, y) // the design has full rank
	least := -1e-9
	for _, point := range grid(free, 4) {
		var step, changes mat.VecDense
		step.SubVec(point.terms(free), offsets{}.terms(free))
		changes.MulVec(surfaces.T(), &step)
		if change := stats.Of(changes.RawVector().Data); change.Mean+change.SE() < least {
			lowest, least = point, change.Mean+change.SE()
		}
	}
	return lowest
}
