package surrogate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Row is one observation. Only differences within a group count, so that an
// instance's own level does not.
type Row struct {
	Point space.Point
	Y     float64
	Group int
	// Disaster is added to Y if the point is expected to be good.
	Disaster float64
	// Weight is its precision beside the others'. Zero means 1.
	Weight float64
}

// regression is a basis, fitted to some rows.
type regression struct {
	basis     basis
	weights   []float64
	noise     float64      // the variance that it leaves
	precision mat.Cholesky // of the weights, in units of the noise
	x         *mat.Dense   // centred within the groups, and weighted
	y         []float64    // likewise
	gram      mat.SymDense // of x
	freedom   float64
}

// firstPenalty is the noise's variance over a weight's, before the data say otherwise.
const firstPenalty = 6

// regress learns the weights, and in some rounds how much each block matters, so that those
// without effect add no noise.
func regress(b basis, rows []Row, rounds int) *regression {
	r := &regression{basis: b, weights: make([]float64, b.size())}
	r.centre(rows)
	r.gram.SymOuterK(1, r.x.T())
	r.solve(r.y, rounds)
	return r
}

// solve fits the weights to responses that are centred and weighted as the rows' own are.
func (r *regression) solve(y []float64, rounds int) {
	b, size := r.basis, r.basis.size()
	r.y = y
	r.noise = 1
	var moments mat.VecDense
	moments.MulVec(r.x.T(), mat.NewVecDense(len(y), y))
	total := floats.Dot(y, y)

	shapes := make([]*mat.SymDense, len(b))
	for i, part := range b {
		shapes[i] = shapeOf(part)
	}
	penalties := slices.Repeat([]float64{firstPenalty}, len(b))
	penalised := mat.NewSymDense(size, nil)
	for round := 0; ; round++ {
		penalised.CopySym(&r.gram)
		for i, shape := range shapes {
			addBlock(penalised.SliceSym(b.span(i)).(*mat.SymDense), penalties[i], shape)
		}
		// The penalties make it positive definite, and keep it well conditioned.
		r.precision.Factorize(penalised)
		_ = r.precision.SolveVecTo(mat.NewVecDense(size, r.weights), &moments)
		if total == 0 {
			return
		}
		const leastLeft = 1e-4 // of the variance, so that a target without noise is still explored
		r.noise = max(total-floats.Dot(r.weights, moments.RawVector().Data), leastLeft*total) / r.freedom
		if round == rounds {
			return
		}
		r.updatePenalties(penalties, shapes)
	}
}

func shapeOf(part block) *mat.SymDense {
	if k, isKernel := part.(*kernel); isKernel {
		return k.penalty()
	}
	identity := mat.NewSymDense(part.size(), nil)
	for i := range part.size() {
		identity.SetSym(i, i, 1)
	}
	return identity
}

func addBlock(to *mat.SymDense, factor float64, shape *mat.SymDense) {
	for i := range shape.SymmetricDim() {
		for j := range i + 1 {
			to.SetSym(i, j, to.At(i, j)+factor*shape.At(i, j))
		}
	}
}

// updatePenalties is MacKay's rule: the number of weights that the data determine, over their squares.
func (r *regression) updatePenalties(penalties []float64, shapes []*mat.SymDense) {
	const (
		// Half an imagined weight of the first size keeps each penalty within reason.
		imagined = 0.5
		least    = 1e-3
	)
	var inverse mat.SymDense
	_ = r.precision.InverseTo(&inverse) // it is well conditioned
	for i, shape := range shapes {
		from, to := r.basis.span(i)
		determined := imagined + float64(to-from)
		squares := imagined / firstPenalty
		for a := from; a < to; a++ {
			for b := from; b < to; b++ {
				entry := shape.At(a-from, b-from)
				determined -= penalties[i] * entry * inverse.At(a, b)
				squares += entry * r.weights[a] * r.weights[b] / r.noise
			}
		}
		penalties[i] = max(determined/squares, least)
	}
}

// centre takes each group's means out, and counts the degrees of freedom left.
func (r *regression) centre(rows []Row) {
	type sums struct {
		x         []float64
		y, weight float64
	}
	size := r.basis.size()
	r.x = mat.NewDense(max(len(rows), 1), size, nil)
	r.y = make([]float64, max(len(rows), 1))
	groups := map[int]*sums{}
	groupOf := make([]*sums, len(rows))
	for i, row := range rows {
		if i > 0 && row.Group == rows[i-1].Group {
			groupOf[i] = groupOf[i-1]
			continue
		}
		if groups[row.Group] == nil {
			groups[row.Group] = &sums{x: make([]float64, size)}
		}
		groupOf[i] = groups[row.Group]
	}
	for i, row := range rows {
		group := groupOf[i]
		r.basis.fill(r.x.RawRowView(i), row.Point)
		floats.AddScaled(group.x, row.weight(), r.x.RawRowView(i))
		group.y += row.weight() * row.Y
		group.weight += row.weight()
	}
	for i, row := range rows {
		group := groupOf[i]
		root := math.Sqrt(row.weight())
		floats.AddScaled(r.x.RawRowView(i), -1/group.weight, group.x)
		floats.Scale(root, r.x.RawRowView(i))
		r.y[i] = root * (row.Y - group.y/group.weight)
	}
	r.freedom = float64(max(len(rows)-len(groups), 1))
}

func (r Row) weight() float64 {
	if r.Weight == 0 {
		return 1
	}
	return r.Weight
}

// draw returns random weights that the data leave plausible. Boldness scales their
// distance from the best guess.
func (r *regression) draw(rng *rand.Rand, boldness float64) []float64 {
	upper := r.precision.RawU().(*mat.TriDense).RawTriangular()
	offsets := make([]float64, len(r.weights))
	for i := len(offsets) - 1; i >= 0; i-- {
		row := upper.Data[i*upper.Stride:][:len(offsets)]
		offsets[i] = (rng.NormFloat64() - floats.Dot(row[i+1:], offsets[i+1:])) / row[i]
	}
	return floats.AddScaledTo(make([]float64, len(offsets)), r.weights, boldness*math.Sqrt(r.noise), offsets)
}

// effects returns what a range of columns adds to each row, against its group's mean.
func (r *regression) effects(from, to int) []float64 {
	effects := make([]float64, len(r.y))
	for i := range effects {
		effects[i] = floats.Dot(r.weights[from:to], r.x.RawRowView(i)[from:to])
	}
	return effects
}

// residuals returns what the regression leaves of each row.
func (r *regression) residuals() []float64 {
	return floats.SubTo(make([]float64, len(r.y)), r.y, r.effects(0, len(r.weights)))
}

// explained is the sum of squares of a block's effects.
func (r *regression) explained(block int) float64 {
	effects := r.effects(r.basis.span(block))
	return floats.Dot(effects, effects)
}
