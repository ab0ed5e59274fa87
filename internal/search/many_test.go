package search

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rcptune/rcptune/internal/search/space"
)

// manyParameters is a dear target that starts in the middle of each range. Every fourth parameter is a choice.
func manyParameters(count, allowance int, excess func(space.Params) float64) *fake {
	f := valley{false, allowance}.target(1, nil)
	f.space = space.Space{}
	for i := range count {
		f.space.Dimensions = append(f.space.Dimensions, space.Dimension{Name: fmt.Sprint("p", i), High: 1, Decimals: 4})
		if i%4 == 1 {
			f.space.Dimensions[i].Choices = []string{"a", "b", "c"}
		}
	}
	f.start = f.space.Params(f.space.Middle())
	f.cost = func(params space.Params, _ *Instance, rng *rand.Rand) float64 {
		return 1 + excess(params) + 0.05*rng.NormFloat64()
	}
	return f
}

func TestManyGoodDefaultsSurviveTheTuningOfAFewPoorOnes(t *testing.T) {
	t.Parallel()
	const count, seeds = 120, 4
	// Three defaults cost 0.27 together. Each other number is best at its default, but too slightly to show alone.
	excess := func(params space.Params) (sum float64) {
		for i := 0; i < count; i += 2 {
			optimum, weight := 0.5, 0.1
			if i < 6 {
				optimum, weight = 0.2, 1
			}
			off := params.Number(fmt.Sprint("p", i)) - optimum
			sum += weight * off * off
		}
		return sum
	}
	mean := 0.0
	for seed := range uint64(seeds) {
		f := manyParameters(count, 300, excess)
		_, chosen := f.tune(t, f.study(seed))
		mean += excess(chosen(f.traits.Instances[Test][0])) / seeds
	}
	if mean > 0.07 {
		t.Errorf("a mean excess of %.3f", mean)
	}
}

// BenchmarkManyParameters gives the search's own time for a run, of 200 parameters of which 20 matter.
func BenchmarkManyParameters(b *testing.B) {
	excess := func(params space.Params) (sum float64) {
		for i := range 20 {
			sum += math.Pow(params.Number(fmt.Sprint("p", 10*i))-0.2, 2) / float64(1+i)
		}
		return sum
	}
	for _, allowance := range []int{1000, 5000, 50000} {
		b.Run(fmt.Sprint(allowance), func(b *testing.B) {
			for b.Loop() {
				f := manyParameters(200, allowance, excess)
				_, chosen := f.tune(b, f.study(1))
				b.ReportMetric(b.Elapsed().Seconds()*1000/float64(f.made.Load()), "ms/run")
				b.ReportMetric(100*excess(chosen(f.traits.Instances[Test][0]))/excess(f.start), "%-of-the-start's-excess")
			}
		})
	}
}
