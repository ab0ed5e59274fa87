// Package surrogate predicts costs from parameters, by Bayesian linear regression on
// a curve for each parameter. It pools all runs, so it learns from single noisy ones.
package surrogate

import (
	"math"
	"math/rand/v2"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Basis turns a configuration into the columns of a regression.
type Basis struct {
	dimensions space.Dimensions
	// blocks[i] is the first column of dimension i. Then come the waves, and the end.
	blocks []int
	bumps  int
	waves  [][]float64 // a phase, and a frequency for each coordinate and each choice
}

// NewBasis gives each numeric parameter a parabola with some bumps on it. Waves are
// random Fourier features, which let parameters interact.
func NewBasis(dimensions space.Dimensions, bumps, waves int) *Basis {
	b, inputs := &Basis{dimensions: dimensions, blocks: []int{0}, bumps: bumps}, 0
	for _, d := range dimensions {
		width := len(d.Choices)
		if d.Choices == nil {
			width = 2 + bumps
		} else if d.Ordered {
			width += 2
		}
		b.blocks, inputs = append(b.blocks, b.Size()+width), inputs+max(len(d.Choices), 1)
	}
	b.blocks = append(b.blocks, b.Size()+waves)
	rng := rand.New(rand.NewPCG(1, 2))
	for range waves {
		// Each wave involves about three parameters.
		wave := append(make([]float64, 0, 1+inputs), 2*math.Pi*rng.Float64())
		for _, d := range dimensions {
			size := 0.0
			if rng.IntN(len(dimensions)) < 3 {
				size = 2.5 / float64(min(max(len(d.Choices), 1), 2))
			}
			for range max(len(d.Choices), 1) {
				wave = append(wave, size*rng.NormFloat64())
			}
		}
		b.waves = append(b.waves, wave)
	}
	return b
}

// Size is the number of columns.
func (b *Basis) Size() int { return b.blocks[len(b.blocks)-1] }

// Of returns the columns of a configuration. Those of a missing parameter are zero.
func (b *Basis) Of(params space.Params) []float64 {
	x, point, input := make([]float64, b.Size()), b.dimensions.Point(params), 1
	angles := x[b.blocks[len(b.dimensions)]:]
	for i, d := range b.dimensions {
		own, at, value := x[b.blocks[i]:b.blocks[i+1]], input, 1.0
		switch input += max(len(d.Choices), 1); {
		case params[d.Name] == nil || d.Fixed():
			continue
		case d.Choices == nil:
			value = point[i] - 0.5
			parabola(own, point[i])
			for k := range b.bumps {
				distance := (point[i] - (float64(k)+0.5)/float64(b.bumps)) * float64(b.bumps)
				own[2+k] = 0.35 * math.Exp(-distance*distance)
			}
		case d.Ordered:
			parabola(own, point[i]/float64(len(d.Choices)-1))
			own[2+int(point[i])], at = 0.35, at+int(point[i])
		default:
			own[int(point[i])], at = 0.8, at+int(point[i])
		}
		for w, wave := range b.waves {
			angles[w] += wave[at] * value
		}
	}
	for w, wave := range b.waves {
		angles[w] = math.Cos(angles[w]+wave[0]) * 2 / math.Sqrt(float64(len(angles)))
	}
	return x
}

func parabola(columns []float64, share float64) {
	centred := 2*share - 1
	columns[0], columns[1] = centred, 1.5*centred*centred-0.5
}
