package surrogate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Row is one observation. Only differences within a group count, so that an
// instance's own level does not.
type Row struct {
	X     []float64
	Y     float64
	Group int
}

// Model is a fitted regression.
type Model struct {
	Weights []float64
	// Evidence is the logarithm of the Bayes factor against no effect at all.
	Evidence float64
	Noise    float64 // the variance that it leaves

	basis     *Basis
	centred   *mat.Dense
	response  []float64    // centred too
	precision mat.Cholesky // of the weights, in units of the noise
}

// firstPenalty is the noise's variance over a weight's, before the data say otherwise.
const firstPenalty = 6

// Fit learns the weights, and in some rounds how much each parameter matters
// (MacKay's updates), so that those without effect add no noise.
func (b *Basis) Fit(rows []Row, rounds int) *Model {
	size := b.Size()
	x, y, freedom := centre(rows, size)
	m, total := &Model{Weights: make([]float64, size), basis: b, centred: x, response: y}, floats.Dot(y, y)
	var gram, inverse mat.SymDense
	var moments mat.VecDense
	gram.SymOuterK(1, x.T())
	moments.MulVec(x.T(), mat.NewVecDense(len(y), y))
	penalties, shrunk := slices.Repeat([]float64{firstPenalty}, size), mat.NewSymDense(size, nil)
	for round := 0; ; round++ {
		shrunk.CopySym(&gram)
		logPenalties := 0.0
		for j, penalty := range penalties {
			shrunk.SetSym(j, j, gram.At(j, j)+penalty)
			logPenalties += math.Log(penalty)
		}
		// The penalties make it positive definite, and keep it well conditioned.
		m.precision.Factorize(shrunk)
		_ = m.precision.SolveVecTo(mat.NewVecDense(size, m.Weights), &moments)
		if m.Noise = 1; total == 0 {
			return m
		}
		left := max(total-floats.Dot(m.Weights, moments.RawVector().Data), 1e-9*total)
		m.Noise, m.Evidence = left/freedom, (freedom*math.Log(total/left)+logPenalties-m.precision.LogDet())/2
		if round == rounds {
			return m
		}
		_ = m.precision.InverseTo(&inverse)
		for i, to := range b.blocks[1:] {
			// Half an imagined weight of the first size keeps each penalty within reason.
			determined, squares := 0.5, 0.5/firstPenalty
			for j := b.blocks[i]; j < to; j++ {
				determined, squares = determined+1-penalties[j]*inverse.At(j, j), squares+m.Weights[j]*m.Weights[j]/m.Noise
			}
			for j := b.blocks[i]; j < to; j++ {
				penalties[j] = max(determined/squares, 1e-3)
			}
		}
	}
}

// centre takes each group's means out, and counts the degrees of freedom left.
func centre(rows []Row, size int) (x *mat.Dense, y []float64, freedom float64) {
	sums := map[int][]float64{} // of the columns, the response and 1
	for _, r := range rows {
		if sums[r.Group] == nil {
			sums[r.Group] = make([]float64, size+2)
		}
		sum := sums[r.Group]
		floats.Add(sum[:size], r.X)
		sum[size], sum[size+1] = sum[size]+r.Y, sum[size+1]+1
	}
	x, y = mat.NewDense(max(len(rows), 1), size, nil), make([]float64, max(len(rows), 1))
	for i, r := range rows {
		sum := sums[r.Group]
		floats.AddScaledTo(x.RawRowView(i), r.X, -1/sum[size+1], sum[:size])
		y[i] = r.Y - sum[size]/sum[size+1]
	}
	return x, y, float64(max(len(rows)-len(sums), 1))
}

// Draw returns random weights that the data leave plausible. Boldness scales their
// distance from the best guess.
func (m *Model) Draw(rng *rand.Rand, boldness float64) []float64 {
	offsets, upper := make([]float64, len(m.Weights)), m.precision.RawU()
	for i := len(offsets) - 1; i >= 0; i-- {
		sum := rng.NormFloat64()
		for j := i + 1; j < len(offsets); j++ {
			sum -= upper.At(i, j) * offsets[j]
		}
		offsets[i] = sum / upper.At(i, i)
	}
	return floats.AddScaledTo(offsets, m.Weights, boldness*math.Sqrt(m.Noise), slices.Clone(offsets))
}

// effects returns what a range of columns adds to each row, against its group's mean.
func (m *Model) effects(from, to int) []float64 {
	effects := make([]float64, len(m.response))
	for i := range effects {
		effects[i] = floats.Dot(m.Weights[from:to], m.centred.RawRowView(i)[from:to])
	}
	return effects
}

// Partial returns each row's response against its group's mean, less the effects of all
// but one dimension.
func (m *Model) Partial(dimension int) []float64 {
	partial := m.effects(m.basis.blocks[dimension], m.basis.blocks[dimension+1])
	floats.Add(partial, m.response)
	floats.Sub(partial, m.effects(0, len(m.Weights)))
	return partial
}

// Share returns the part of the variance within the groups that a dimension explains,
// less what noise alone would give it.
func (m *Model) Share(dimension int) float64 {
	from, to := m.basis.blocks[dimension], m.basis.blocks[dimension+1]
	effects, total := m.effects(from, to), floats.Dot(m.response, m.response)
	if total == 0 {
		return 0
	}
	return min(max(floats.Dot(effects, effects)-m.Noise*float64(to-from), 0)/total, 1)
}
