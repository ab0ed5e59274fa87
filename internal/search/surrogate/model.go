package surrogate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rcptune/rcptune/internal/search/space"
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

	basis     *Basis
	centred   *mat.Dense
	precision mat.Cholesky // of the weights, in units of the noise
	noise     float64      // a variance
}

// firstPenalty is the noise's variance over a weight's, before the data say otherwise.
const firstPenalty = 6

// Fit learns the weights, and in some rounds how much each parameter matters
// (MacKay's updates), so that those without effect add no noise.
func (b *Basis) Fit(rows []Row, rounds int) *Model {
	size := b.Size()
	x, y, freedom := centre(rows, size)
	m, total := &Model{Weights: make([]float64, size), basis: b, centred: x}, floats.Dot(y, y)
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
		if m.noise = 1; total == 0 {
			return m
		}
		left := max(total-floats.Dot(m.Weights, moments.RawVector().Data), 1e-9*total)
		m.noise, m.Evidence = left/freedom, (freedom*math.Log(total/left)+logPenalties-m.precision.LogDet())/2
		if round == rounds {
			return m
		}
		_ = m.precision.InverseTo(&inverse)
		for i, to := range b.blocks[1:] {
			// Half an imagined weight of the first size keeps each penalty within reason.
			determined, squares := 0.5, 0.5/firstPenalty
			for j := b.blocks[i]; j < to; j++ {
				determined, squares = determined+1-penalties[j]*inverse.At(j, j), squares+m.Weights[j]*m.Weights[j]/m.noise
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
	return floats.AddScaledTo(offsets, m.Weights, boldness*math.Sqrt(m.noise), slices.Clone(offsets))
}

// Effect returns what one dimension adds to the prediction for a configuration.
func (m *Model) Effect(dimension int, params space.Params) float64 {
	from, to := m.basis.blocks[dimension], m.basis.blocks[dimension+1]
	return floats.Dot(m.Weights[from:to], m.basis.Of(params)[from:to])
}

// Variance returns that of a dimension's effect within the groups, less what noise
// alone would give it.
func (m *Model) Variance(dimension int) float64 {
	from, to := m.basis.blocks[dimension], m.basis.blocks[dimension+1]
	count, _ := m.centred.Dims()
	effects := make([]float64, count)
	for i := range effects {
		effects[i] = floats.Dot(m.Weights[from:to], m.centred.RawRowView(i)[from:to])
	}
	return max(0, stat.PopVariance(effects, nil)-m.noise*float64(to-from)/float64(count))
}
