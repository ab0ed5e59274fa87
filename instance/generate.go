package instance

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rcptune/rcptune/internal/dag"
)

// Spec describes a project to generate. The optional fields default to
// PSPLIB's values.
type Spec struct {
	Activities int // without the dummies
	NC, RF, RS float64

	Resources   int // default 4
	MaxDuration int // durations are uniform from 1; default 10
	MaxDemand   int // positive demands are uniform from 1; default 10
	Ends        int // activities without predecessor, and without successor; default 3
}

// maxGenerated bounds the generator, whose time is cubic in the worst case.
const maxGenerated = 10_000

// Generate builds a project in the manner of ProGen (Kolisch, Sprecher and
// Drexl). NC and RF are met to the nearest arc and demand, and RS to the
// nearest unit of each capacity. The same spec and seed give the same project.
func Generate(spec Spec, seed uint64) (*Instance, error) {
	spec.Resources = cmp.Or(spec.Resources, 4)
	spec.MaxDuration = cmp.Or(spec.MaxDuration, 10)
	spec.MaxDemand = cmp.Or(spec.MaxDemand, 10)
	spec.Ends = cmp.Or(spec.Ends, max(1, min(3, spec.Activities/3)))
	if err := spec.validate(); err != nil {
		return nil, err
	}
	// The conversions forbid fused operations, whose last bit differs between processors.
	rng := rand.New(rand.NewPCG(seed, math.Float64bits(spec.NC+float64(10*spec.RF)+float64(100*spec.RS))^uint64(spec.Activities)))
	network, err := generateNetwork(spec, rng)
	if err != nil {
		return nil, err
	}
	in := &Instance{
		Name:       fmt.Sprintf("n%d_nc%g_rf%g_rs%g_%d", spec.Activities, spec.NC, spec.RF, spec.RS, seed),
		Capacities: make([]int, spec.Resources),
	}
	for _, successors := range network {
		in.Activities = append(in.Activities, Activity{
			Duration: 1 + rng.IntN(spec.MaxDuration), Demands: make([]int, spec.Resources), Successors: successors,
		})
	}
	spec.drawDemands(in, rng)
	durations := in.Durations()
	starts, _ := network.EarliestStarts(durations)
	for k := range in.Capacities {
		largest, peak := dag.DemandRange(starts, durations, func(j int) int { return in.Activities[j].Demands[k] })
		in.Capacities[k] = largest + int(math.Round(spec.RS*float64(peak-largest)))
	}
	in = in.withDummies()
	return in, in.Validate()
}

func (s Spec) validate() error {
	switch {
	case s.Activities < 2 || s.Activities > maxGenerated:
		return fmt.Errorf("cannot generate %d activities: the range is 2 to %d", s.Activities, maxGenerated)
	case !(s.NC > 0 && s.NC <= 100):
		return fmt.Errorf("NC must be above 0 and at most 100, not %g", s.NC)
	case !(s.RF >= 0 && s.RF <= 1), !(s.RS >= 0 && s.RS <= 1):
		return fmt.Errorf("RF and RS must be from 0 to 1, not %g and %g", s.RF, s.RS)
	case s.Resources < 1 || s.Resources > maxResources:
		return fmt.Errorf("the number of resources must be from 1 to %d, not %d", maxResources, s.Resources)
	case min(s.MaxDuration, s.MaxDemand) < 1 || max(s.MaxDuration, s.MaxDemand) > maxValue:
		return fmt.Errorf("the largest duration and demand must be from 1 to %d", maxValue)
	case s.Ends < 1 || 2*s.Ends > s.Activities:
		return fmt.Errorf("%d activities cannot have %d at each end", s.Activities, s.Ends)
	}
	return nil
}

// drawDemands gives every activity one resource, as far as RF allows, and
// spreads the remaining demands at random.
func (s Spec) drawDemands(in *Instance, rng *rand.Rand) {
	wanted := int(math.Round(s.RF * float64(s.Activities*s.Resources)))
	demand := func(j, k int) {
		if wanted > 0 && in.Activities[j].Demands[k] == 0 {
			in.Activities[j].Demands[k] = 1 + rng.IntN(s.MaxDemand)
			wanted--
		}
	}
	for _, j := range rng.Perm(s.Activities) {
		demand(j, rng.IntN(s.Resources))
	}
	for _, pair := range rng.Perm(s.Activities * s.Resources) {
		demand(pair/s.Resources, pair%s.Resources)
	}
}
