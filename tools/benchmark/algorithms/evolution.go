package algorithms

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/search/space"
)

// evolution is differential evolution (Storn and Price) on three kinds of function.
// The cost is the logarithm of the least value found, moved above zero.
var evolution = Algorithm{
	Name: "evolution",
	Parameters: `
size      "--size="      i,log (5, 150)
base      "--base="      c (random, best, toBest, toGood)
good      "--good="      r (0.05, 0.6) | base == "toGood"
weight    "--weight="    r (0.05, 1.2)
dither    "--dither="    c (off, on)
jitter    "--jitter="    r (0, 0.6) | dither == "on"
crossover "--crossover=" c (binomial, exponential)
rate      "--rate="      r (0, 1)
border    "--border="    c (clip, random, midway)
buffer    "--buffer="    i (1, 64)
verbose   "--verbose="   c (no, yes)
`,
	Default: "size base good weight dither jitter crossover rate border buffer verbose\n50 random NA 0.8 off NA binomial 0.9 clip 8 no\n",
	Generate: func(rng *rand.Rand) Instance {
		f := function{kind: rng.IntN(3), optimum: make([]float64, 4+rng.IntN(5))}
		for i := range f.optimum {
			f.optimum[i] = 6*rng.Float64() - 3
		}
		return Instance{map[string]float64{"kind": float64(f.kind), "size": float64(len(f.optimum))}, f.evolve}
	},
}

const (
	evaluations = 1200
	boxRadius   = 5
)

type function struct {
	kind    int
	optimum []float64
}

func (f function) at(x []float64) float64 {
	var sum, partial float64
	for i := range x {
		z := x[i] - f.optimum[i]
		partial += z
		switch f.kind {
		case 0: // separable and ill-conditioned
			sum += float64(1+10*i) * z * z
		case 1: // not separable
			sum += 10 * partial * partial
		default: // separable, with many local optima
			ripple := z - math.Round(z)
			sum += z*z + 40*ripple*ripple
		}
	}
	return sum
}

func (f function) evolve(params space.Params, rng *rand.Rand) float64 {
	members := make([][]float64, whole(params, "size"))
	values := make([]float64, len(members))
	for m := range members {
		for range f.optimum {
			members[m] = append(members[m], boxRadius*(2*rng.Float64()-1))
		}
		values[m] = f.at(members[m])
	}
	step := newMutation(params)
	child := make([]float64, len(f.optimum))
	ranking := make([]int, len(members))
	for spent := range evaluations - len(members) {
		m := spent % len(members)
		if m == 0 {
			floats.Argsort(slices.Clone(values), ranking)
		}
		step.breed(child, members, m, ranking, rng)
		if value := f.at(child); value <= values[m] {
			values[m] = value
			copy(members[m], child)
		}
	}
	return 10 + math.Log10(slices.Min(values)+1e-8)
}

type mutation struct {
	base, border               string
	good, weight, jitter, rate float64
	binomial                   bool
}

func newMutation(params space.Params) mutation {
	return mutation{
		base: params.Text("base"), border: params.Text("border"), binomial: params.Text("crossover") == "binomial",
		good: params.Number("good"), weight: params.Number("weight"), jitter: params.Number("jitter"), rate: params.Number("rate"),
	}
}

func (s mutation) breed(child []float64, members [][]float64, m int, ranking []int, rng *rand.Rand) {
	pick := func() []float64 { return members[rng.IntN(len(members))] }
	own := members[m]
	from, towards := own, members[ranking[int(rng.Float64()*s.good*float64(len(members)))]]
	switch s.base {
	case "random":
		from = pick()
		towards = from
	case "best":
		from = towards
	}
	a, b := pick(), pick()
	weight := s.weight + s.jitter*(2*rng.Float64()-1)
	copy(child, own)
	first := rng.IntN(len(child))
	for k := range child {
		skips := k > 0 && rng.Float64() > s.rate
		if skips && s.binomial {
			continue
		} else if skips {
			break
		}
		i := (first + k) % len(child)
		child[i] = s.repair(from[i]+weight*(towards[i]-from[i]+a[i]-b[i]), own[i], rng)
	}
}

func (s mutation) repair(x, parent float64, rng *rand.Rand) float64 {
	switch {
	case math.Abs(x) <= boxRadius:
		return x
	case s.border == "clip":
		return math.Copysign(boxRadius, x)
	case s.border == "midway":
		return (parent + math.Copysign(boxRadius, x)) / 2
	}
	return boxRadius * (2*rng.Float64() - 1)
}
