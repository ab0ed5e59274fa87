// Package families generates the built-in sets of instances.
package families

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rcptune/rcptune/instance"
)

// DefaultCount is the size of the set when the user names no instances.
const DefaultCount = 600

// Generate returns the first count instances of the built-in set.
func Generate(count int) ([]*instance.Instance, error) {
	instances := make([]*instance.Instance, count)
	for i := range instances {
		in, err := instance.Generate(spec(i), uint64(i))
		if err != nil {
			return nil, fmt.Errorf("built-in instance %d: %w", i+1, err)
		}
		in.Name = fmt.Sprintf("generated%04d", i+1)
		instances[i] = in
	}
	return instances, nil
}

// spec draws two of three projects in ProGen's classic ranges. The third varies
// what those hold fixed: density, durations, demands and resources.
func spec(i int) instance.Spec {
	rng := rand.New(rand.NewPCG(uint64(i), 0))
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	oneOf := func(values ...int) int { return values[rng.IntN(len(values))] }
	s := instance.Spec{
		Activities: oneOf(30, 30, 30, 30, 30, 30, 45, 60, 60, 60, 60, 90, 120, 120, 120, 120, oneOf(120, 200, 300)),
		NC:         between(1.45, 2.15),
		RF:         min(1, between(0.22, 1.12)),
	}
	// Loose projects are nearly all solved at once, so most are drawn tight.
	s.RS = 0.07 + 0.65*math.Pow(rng.Float64(), 1.6)
	if i%3 != 2 {
		return s
	}
	s.Resources = oneOf(1, 2, 3, 4, 4, 6, 8, 12)
	s.RF = max(s.RF, 1/float64(s.Resources))
	s.MaxDuration = oneOf(3, 5, 10, 10, 10, 30, 30, 250)
	s.MaxDemand = oneOf(2, 5, 10, 10)
	s.RS -= 0.06
	switch rng.IntN(4) {
	case 0: // sparse and wide
		s.Ends = s.Activities / oneOf(3, 4, 6)
		s.NC = between(1.4, 1.6)
	case 1: // dense
		s.NC = between(2.5, 2.5+float64(s.Activities)/22)
	case 2: // nearly serial
		s.NC = between(1.2, 1.4)
	}
	return s
}
