package sampler

import (
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/solver"
)

// kinOf sorts a project by what a policy's features do not show, but learned rules are sensitive
// to. RS, for one, is 0 both where two activities fit together and where ten do.
func kinOf(in *instance.Instance, problem *solver.Problem, criticalPath int) string {
	const (
		mostMachines = 3   // of a kind, in a shop
		crowdedShare = 0.5 // of its scarcest resource, which the mean activity takes
		workLead     = 1.3 // of the lower bound over the critical path, from which on work decides
	)
	core, _ := in.WithoutDummies()
	share := 0.0
	for _, activity := range core.Activities {
		peak := 0.0
		for k, demand := range activity.Demands {
			peak = max(peak, float64(demand)/float64(max(core.Capacities[k], 1)))
		}
		share += peak / float64(len(core.Activities))
	}
	switch {
	case !slices.ContainsFunc(core.Capacities, func(capacity int) bool { return capacity > mostMachines }):
		return "shop"
	case share < crowdedShare:
		return "roomy"
	case float64(problem.LowerBound()) < workLead*float64(criticalPath):
		return "crowded, and bound by its path"
	}
	return "crowded, and bound by its work"
}
