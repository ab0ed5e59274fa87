package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// mostModelled bounds the parameters of a model, whose cost grows with their cube.
const mostModelled = 32

// screen returns the curves of the parameters that vary, or of the strongest if they are too many.
func screen(dimensions space.Dimensions, rows []Row, bumps int) (curves []*curve) {
	for i, d := range dimensions {
		if !d.Fixed() {
			curves = append(curves, newCurve(d, i, rows, 0))
		}
	}
	if len(curves) > mostModelled {
		curves = strongest(curves, rows)
	}
	for i, c := range curves {
		curves[i] = newCurve(c.Dimension, c.index, rows, bumps)
	}
	return curves
}

// strongest takes the curves that explain most, a batch at a time, each beside those already taken.
func strongest(open []*curve, rows []Row) (taken []*curve) {
	const batchSize = mostModelled / 4
	alone := map[*curve]*regression{}
	for _, c := range open {
		alone[c] = regress(basis{c}, rows, 0)
	}
	for {
		strengths := map[*curve]float64{}
		for _, c := range open {
			strengths[c] = alone[c].explained(0) - alone[c].noise*float64(c.size())/2
		}
		slices.SortStableFunc(open, func(a, b *curve) int { return cmp.Compare(strengths[b], strengths[a]) })
		taken = append(taken, open[:batchSize]...)
		open = open[batchSize:]
		if len(taken) == mostModelled {
			return taken
		}
		left := regress(basisOf(taken), rows, 0).residuals()
		for _, c := range open {
			alone[c].solve(left, 0)
		}
	}
}

func leftOut(dimensions space.Dimensions, curves []*curve) (indices []int) {
	for i, d := range dimensions {
		if !d.Fixed() && !slices.ContainsFunc(curves, func(c *curve) bool { return c.index == i }) {
			indices = append(indices, i)
		}
	}
	return indices
}

// departure is one column: how far a point lies from the start, over all parameters. Among many,
// most effects are too small to be told apart. Together they still show whether the defaults are good.
type departure struct {
	dimensions space.Dimensions
	start      space.Point
}

func (departure) size() int { return 1 }

func (d departure) fill(columns []float64, point space.Point) {
	const perChoice = 2 // makes a changed choice count 1
	columns[0] = 0
	for i := range d.dimensions {
		columns[0] += perChoice * math.Sqrt(d.dimensions[i].Gap(point[i], d.start[i]))
	}
}
