package tpe

import (
	"math"
	"math/rand/v2"

	"github.com/c-bata/goptuna"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// axis is the domain of one parameter.
type axis struct {
	choices   int     // if positive, values are indexes below it
	low, high float64 // with a step, half a step beyond the first and the last value
	step      float64
}

func axisOf(distribution any) (axis, error) {
	switch d := distribution.(type) {
	case goptuna.CategoricalDistribution:
		return axis{choices: len(d.Choices)}, nil
	case goptuna.UniformDistribution:
		return axis{low: d.Low, high: d.High}, nil
	case goptuna.DiscreteUniformDistribution:
		return axis{low: d.Low - d.Q/2, high: d.High + d.Q/2, step: d.Q}, nil
	}
	return axis{}, goptuna.ErrUnsupportedSearchSpace
}

// kernel is one component's distribution on one axis: a truncated normal, or
// one that favours a choice.
type kernel struct {
	axis
	distuv.Normal
	logMass float64 // of the normal within the axis
	logPeak float64 // of the truncated density at its mean

	favourite int     // −1 for none
	boost     float64 // the favourite weighs that much more than the others' 1
}

// density is an even mixture of a product of kernels around each point, and of a
// broad prior.
type density [][]kernel

func newDensity(axes []axis, points [][]float64) density {
	n := float64(len(points))
	// Scott's rule, but never so narrow that few points would rule out the rest.
	bandwidth := max(0.2*math.Pow(max(n, 1), -1/float64(len(axes)+4)), 1/min(100, n+2))
	mixture := make(density, len(points)+1)
	for c := range mixture {
		mixture[c] = make([]kernel, 0, len(axes))
		for i, a := range axes {
			k := kernel{axis: a, Normal: distuv.Normal{Mu: (a.low + a.high) / 2, Sigma: a.high - a.low}, favourite: -1}
			if c < len(points) && !math.IsNaN(points[c][i]) {
				k.Mu = points[c][i]
				k.Sigma *= bandwidth
				k.favourite = int(points[c][i])
				k.boost = n + 1
			}
			if a.choices == 0 {
				k.logMass = math.Log(k.CDF(a.high) - k.CDF(a.low))
				k.logPeak = -math.Log(k.Sigma*math.Sqrt2*math.SqrtPi) - k.logMass
			}
			mixture[c] = append(mixture[c], k)
		}
	}
	return mixture
}

func (d density) logAt(point []float64) float64 {
	logs := make([]float64, len(d))
	for c, component := range d {
		for i := range component {
			logs[c] += component[i].logAt(point[i])
		}
	}
	return floats.LogSumExp(logs) - math.Log(float64(len(d)))
}

func (k *kernel) logAt(x float64) float64 {
	switch distance := math.Abs(x - k.Mu); {
	case k.choices > 0 && int(x) == k.favourite:
		return math.Log((1 + k.boost) / (float64(k.choices) + k.boost))
	case k.choices > 0:
		return -math.Log(float64(k.choices) + k.boost)
	case k.step > 0:
		// The lower tail keeps its precision, where the upper one would round to 1.
		return math.Log(k.CDF(k.Mu-distance+k.step/2)-k.CDF(k.Mu-distance-k.step/2)) - k.logMass
	}
	z := (x - k.Mu) / k.Sigma
	return k.logPeak - z*z/2
}

func (d density) sample(rng *rand.Rand) (point []float64) {
	for _, k := range d[rng.IntN(len(d))] {
		point = append(point, k.sample(rng))
	}
	return point
}

func (k *kernel) sample(rng *rand.Rand) float64 {
	if k.choices > 0 {
		if choice := rng.IntN(k.choices + int(k.boost)); choice < k.choices {
			return float64(choice)
		}
		return float64(k.favourite)
	}
	for {
		// The mean lies on the axis and is no wider, so a third of the draws or more do too.
		switch x := k.Mu + float64(k.Sigma*rng.NormFloat64()); {
		case x < k.low || x >= k.high:
		case k.step > 0:
			return k.low + float64(k.step*(math.Floor((x-k.low)/k.step)+0.5))
		default:
			return x
		}
	}
}
