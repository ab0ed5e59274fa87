package planspace

import (
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/solver"
)

var (
	resourceTerms = []solver.Term{solver.Bottleneck, solver.MeanShare, solver.PeakShare, solver.Conflict, solver.Work, solver.Pressure, solver.UrgentBottleneck, solver.Fit}
	networkTerms  = []solver.Term{solver.Duration, solver.Successors, solver.Followers, solver.FollowerWork, solver.UrgentDuration, solver.Curvature}
)

// weightsOf returns the weights with a prefix, as a scheme takes them, and with
// the extras of an opening iteration if there are any.
func weightsOf(p space.Params, prefix, opening string, scheme solver.Scheme) solver.Weights {
	weights := solver.Weights{}
	for _, term := range slices.Concat(resourceTerms, networkTerms) {
		weight := p.Number(prefix+string(term)) + p.Number(opening+"_"+string(term))
		if slices.Contains(resourceTerms, term) {
			weight *= 1 + p.Number(opening+"_load")
		}
		if scheme == solver.Serial {
			weight *= p.Number(prefix + "serial_weight")
		}
		if weight != 0 && (term != solver.Fit || scheme == solver.Parallel) {
			weights[term] = space.Round(weight)
		}
	}
	return weights
}

// learn returns the number of some weights in a plan, and adds them if they are
// new. It returns 0 if they would not change the pass.
func learn(plan *solver.Plan, pass solver.Pass, weights solver.Weights) int {
	if len(weights) == 0 || slices.Contains([]solver.Rule{solver.MTS, solver.GRPW, solver.RED, solver.RND}, pass.Rule) {
		return 0
	}
	if at := slices.IndexFunc(plan.Learned, func(known solver.Weights) bool { return maps.Equal(known, weights) }); at >= 0 {
		return at + 1
	}
	plan.Learned = append(plan.Learned, weights)
	return len(plan.Learned)
}
