package planspace

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/solver"
)

// cycleLength is the resolution at which shares become sampled passes. A reader can take in
// so many, and more gain nothing.
const cycleLength = 6

// longestGuidedCycle has one pass of the rarer scheme. A smaller share is none.
const longestGuidedCycle = 20

// spread tells whether the i-th of a sequence belongs to a share. Every prefix
// has about that share, so that short runs get the intended mix too.
func spread(i int, share float64) bool {
	return math.Round(float64(i+1)*share) > math.Round(float64(i)*share)
}

// guidedSchemes returns a cycle with about that share of parallel passes, which ends in
// its one pass of the rarer scheme.
func guidedSchemes(parallelShare float64) []solver.Scheme {
	usual, rare := solver.Serial, solver.Parallel
	if parallelShare > 0.5 {
		usual, rare = rare, usual
	}
	length := math.Round(1 / min(parallelShare, 1-parallelShare))
	if length > longestGuidedCycle {
		return []solver.Scheme{usual}
	}
	return append(slices.Repeat([]solver.Scheme{usual}, int(length)-1), rare)
}

func shortestCycle(passes []solver.Pass) []solver.Pass {
	for period := 1; ; period++ {
		if len(passes)%period == 0 && slices.Equal(passes[period:], passes[:len(passes)-period]) {
			return passes[:period]
		}
	}
}
