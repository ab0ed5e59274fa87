// Package tpe is a multivariate tree-structured Parzen estimator (Bergstra and others, 2011),
// as a Goptuna sampler and as a proposer. Its densities follow Optuna 3.1's. A trial in which
// a parameter was inactive says nothing about that parameter.
//
// Goptuna v0.9.0's own TPE miscomputes numeric densities, models each parameter
// alone, and draws from the global random source.
package tpe

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/c-bata/goptuna"
)

const (
	candidates = 24 // drawn from the good trials' density
	mostGood   = 25
)

type sampler struct{ rng *rand.Rand }

// NewSampler returns a sampler that minimises. It is not safe for concurrent use.
func NewSampler(seed uint64) goptuna.RelativeSampler { return sampler{rand.New(rand.NewPCG(seed, 0))} }

// SampleRelative models the best tenth of the complete trials and the others with
// a density each, and returns the candidate for which their ratio is highest.
func (s sampler) SampleRelative(study *goptuna.Study, _ goptuna.FrozenTrial, space map[string]any) (map[string]float64, error) {
	names := slices.Sorted(maps.Keys(space))
	axes := make([]axis, len(names))
	for i, name := range names {
		var err error
		if axes[i], err = axisOf(space[name]); err != nil {
			return nil, err
		}
	}
	trials, err := study.GetTrials()
	if err != nil {
		return nil, err
	}
	trials = slices.DeleteFunc(slices.Clone(trials), func(t goptuna.FrozenTrial) bool { return t.State != goptuna.TrialStateComplete })
	slices.SortStableFunc(trials, func(a, b goptuna.FrozenTrial) int { return cmp.Compare(a.Value, b.Value) })
	points := make([][]float64, len(trials))
	for t, trial := range trials {
		for _, name := range names {
			value, wasActive := trial.InternalParams[name]
			if !wasActive {
				value = math.NaN()
			}
			points[t] = append(points[t], value)
		}
	}
	count := min((len(points)+9)/10, mostGood)
	good, others := newDensity(axes, points[:count]), newDensity(axes, points[count:])

	best, highest := map[string]float64{}, math.Inf(-1)
	for range candidates {
		point := good.sample(s.rng)
		if ratio := good.logAt(point) - others.logAt(point); ratio > highest {
			highest = ratio
			for i, name := range names {
				best[name] = point[i]
			}
		}
	}
	return best, nil
}
