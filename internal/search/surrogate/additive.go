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
	curves []curve
}

// relevanceRounds of MacKay's updates are enough to tell idle parameters from the others.
const relevanceRounds = 2

// FitParabolas gives every dimension a parabola, or a level for each choice.
func FitParabolas(dimensions space.Dimensions, rows []Row) *Additive {
	var curves []curve
	for i, d := range dimensions {
		curves = append(curves, newCurve(d, i, rows, 0))
	}
	return fitCurves(curves, rows)
}

func fitCurves(curves []curve, rows []Row) *Additive {
	return &Additive{regress(basisOf(curves), rows, relevanceRounds), curves}
}

func basisOf(curves []curve) (b basis) {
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

// screen returns the curves of the parameters that vary. If they are too many, it takes those
// that explain most, a batch at a time, each beside those already taken.
func screen(dimensions space.Dimensions, rows []Row, bumps int) (curves []curve) {
	const batches = 4
	var open []curve
	for i, d := range dimensions {
		if !d.Fixed() {
			open = append(open, newCurve(d, i, rows, 0))
		}
	}
	if len(open) <= mostModelled {
		curves, open = open, nil
	}
	left := slices.Clone(rows)
	for open != nil && len(curves) < mostModelled {
		strengths := map[int]float64{}
		for _, c := range open {
			alone := regress(basis{c}, left, 0)
			strengths[c.index] = alone.explained(0) - alone.noise*float64(c.size())/2
		}
		slices.SortStableFunc(open, func(a, b curve) int { return cmp.Compare(strengths[b.index], strengths[a.index]) })
		curves = append(curves, open[:mostModelled/batches]...)
		open = open[mostModelled/batches:]
		taken := regress(basisOf(curves), rows, 0)
		for i, residual := range taken.residuals() {
			left[i].Y = residual
			left[i].Weight = 0
		}
	}
	for i, c := range curves {
		curves[i] = newCurve(c.Dimension, c.index, rows, bumps)
	}
	return curves
}
