package surrogate

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Additive is a sum of one curve for each parameter.
type Additive struct {
	*regression
	curves []*curve
}

// relevanceRounds of MacKay's updates are enough to tell idle parameters from the others.
const relevanceRounds = 2

// FitParabolas gives every dimension a parabola, or a level for each choice.
func FitParabolas(dimensions space.Dimensions, rows []Row) *Additive {
	var curves []*curve
	for i, d := range dimensions {
		curves = append(curves, newCurve(d, i, rows, 0))
	}
	return fitCurves(curves, rows)
}

func fitCurves(curves []*curve, rows []Row) *Additive {
	return &Additive{regress(basisOf(curves), rows, relevanceRounds), curves}
}

func basisOf(curves []*curve) (b basis) {
	for _, c := range curves {
		b = append(b, c)
	}
	return b
}

// Partial returns each row's response against its group's mean, less the effects of all
// but one dimension.
func (a *Additive) Partial(dimension int) []float64 {
	partial := a.effects(a.basis.span(dimension))
	floats.Add(partial, a.residuals())
	return partial
}

// Share returns the part of the variance within the groups that a dimension explains,
// less what noise alone would give it.
func (a *Additive) Share(dimension int) float64 {
	total := floats.Dot(a.y, a.y)
	if total == 0 {
		return 0
	}
	byChance := a.noise * float64(a.curves[dimension].size())
	return min(max(a.explained(dimension)-byChance, 0)/total, 1)
}

// Unexplained returns the sum of squares that parabolas for the parameters that matter leave of some rows.
func Unexplained(dimensions space.Dimensions, rows []Row) float64 {
	r := regress(basisOf(screen(dimensions, rows, 0)), rows, 0)
	residuals := r.residuals()
	return floats.Dot(residuals, residuals)
}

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
