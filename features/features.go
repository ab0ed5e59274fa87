// Package features describes a project by the numbers that policies look up.
package features

import (
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/dag"
)

// Features are a project's descriptors. They do not depend on whether its file
// has dummies.
type Features struct {
	Activities   int     `json:"activities"` // without dummies
	Resources    int     `json:"resources"`
	NC           float64 `json:"nc"` // network complexity: non-redundant arcs per node, dummies included
	RF           float64 `json:"rf"` // resource factor: the share of positive demands
	RS           float64 `json:"rs"` // resource strength: 0 is tightest, 1 or more has no conflicts
	OS           float64 `json:"os"` // order strength: the share of pairs that precedence orders
	CriticalPath int     `json:"critical_path"`
}

// Of computes the features of a valid project.
func Of(in *instance.Instance) Features {
	core, _ := in.WithoutDummies()
	n := len(core.Activities)
	f := Features{Activities: n, Resources: len(core.Capacities)}
	network, durations := dag.Graph(core.Successors()), core.Durations()

	descendants, arcs := network.Reach()
	ordered, positive := 0, 0
	for j, predecessors := range network.Reverse() {
		ordered += descendants[j]
		if len(predecessors) == 0 {
			arcs++ // from the source
		}
		if len(network[j]) == 0 {
			arcs++ // to the sink
		}
		for _, demand := range core.Activities[j].Demands {
			positive += min(demand, 1)
		}
	}
	f.NC = ratio(max(arcs, 1), n+2)
	f.RF = ratio(positive, n*f.Resources)
	f.OS = ratio(ordered, n*(n-1)/2)

	var starts []int
	starts, f.CriticalPath = network.EarliestStarts(durations)
	sum, contested := 0.0, 0
	for k, capacity := range core.Capacities {
		largest, peak := dag.DemandRange(starts, durations, func(j int) int { return core.Activities[j].Demands[k] })
		if peak > largest {
			sum += ratio(capacity-largest, peak-largest)
			contested++
		}
	}
	f.RS = 1
	if contested > 0 {
		f.RS = sum / float64(contested)
	}
	return f
}

func ratio(a, b int) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}
