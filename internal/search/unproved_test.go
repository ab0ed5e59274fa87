package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rcptune/rcptune/internal/search/space"
)

func pairs(costs ...[]float64) (rows Table) {
	for _, pair := range costs {
		rows = append(rows, Row{new(Instance), pair})
	}
	return rows
}

func TestALikelyGainSurvivesLuckyRunsButDoesNotRestOnLargeInstances(t *testing.T) {
	for name, c := range map[string]struct {
		rows Table
		want bool
	}{
		"two lucky runs of the incumbent": {pairs(
			[]float64{20, 30}, []float64{25, 40}, []float64{30, 45}, []float64{20, 35},
			[]float64{35, 50}, []float64{25, 35}, []float64{8, 1}, []float64{6, 1}), true},
		"a loss on all but the large instances": {pairs(
			[]float64{12, 10}, []float64{13, 10}, []float64{12, 10}, []float64{14, 10},
			[]float64{13, 10}, []float64{950, 1000}, []float64{960, 1000}, []float64{950, 1000}), false},
	} {
		if got := isLikelyGain(c.rows.comparable(true), c.rows); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestAClassIsNotLostToOneOddJudge(t *testing.T) {
	t.Parallel()
	v := valley{true, 1000}
	for seed := range uint64(4) {
		f := v.target(seed, poor)
		large := filter(f.traits.Instances[Validation], func(in *Instance) bool { return in.Features["size"] > 0.7 })
		small := filter(f.traits.Instances[Validation], func(in *Instance) bool { return in.Features["size"] < 0.3 })
		f.traits.Instances[Validation] = append(large, small[:3]...)
		// One of the small instances' three judges likes the default best, so they cannot prove their gain.
		sound := f.cost
		f.cost = func(params space.Params, in *Instance, rng *rand.Rand) float64 {
			if in == small[0] {
				return sound(poor, in, rng) * (1 + math.Abs(params.Number("x")-poor.Number("x")))
			}
			return sound(params, in, rng)
		}
		tree, chosen := f.tune(t, f.study(seed))
		if excess := v.excess(chosen(small[1]), small[1]); excess > 0.02 || tree.leaf(small[1]).Proved {
			t.Errorf("seed %d: excess %.3f, proved %v", seed, excess, tree.leaf(small[1]).Proved)
		}
	}
}
