package surrogate

import (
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

func fitCurves(curves []*curve, rows []Row, others ...block) *Additive {
	return &Additive{regress(append(basisOf(curves), others...), rows, relevanceRounds), curves}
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
