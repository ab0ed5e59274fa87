//go:build !purego

package kernel

import (
	"math"
	"math/bits"
	"slices"
)

// wheel is a power of two above every duration, so the finishes of the active
// activities differ modulo it.
const wheel = 2 * vectorMaxDuration

// activityList keeps the fields of its entries apart, so that a vector holds eight.
type activityList struct {
	activities [slots]int32
	needs      [slots]uint32
	costs      [slots]float32
}

// parallelState is the argument of parallelAVX2.
//
//nolint:unused // the linter does not read assembly
type parallelState struct {
	net        *vectorNetwork
	order      *int32
	finish     *int
	costOf     *float32
	rules      raceRules
	worstCase  bool // costs are latest starts, which WCS adjusts
	fitted     bool // so does a Fit
	fitFactors [group]float32
	fitOffset  float32
	total      int

	// What the kernel keeps while more noise is made.
	step, now          int
	candidates, queued int
	finishing          uint64 // bit d is set if an activity finishes at now+d
	factors            factorWindow

	// fitting are the candidates, and waiting those that lack resources.
	fitting, waiting activityList
	slacks           [slots]float32 // the candidates' adjusted costs
	pending          [slots]int32
	// The activities that finish at a time form a chain, latest start first.
	first [wheel]int32
	next  [slots]int32
	used  [vectorMaxHorizon + wheel]uint32 // by period, a byte for each resource
}

// SampleParallel runs a whole parallel pass with regret draws, if the network is
// of the Vector kind and has at most four resources. With worstCase the costs
// are latest starts, and the rule is WCS.
//
// Its lists keep the order that the portable scheme gives them, so the two draw alike.
func (w *Workspace) SampleParallel(net *Network, costOf []float32, worstCase bool, fit Fit, regret Regret, s *Schedule) bool {
	if net.Kind != Vector || net.vector.needs == nil {
		return false
	}
	if w.parallel == nil {
		w.parallel = new(parallelState)
	}
	p, noise := w.parallel, &w.Noise
	p.net, p.order, p.finish, p.total = &net.vector, &s.Order[0], &s.Finish[0], len(net.Durations)
	p.costOf, p.worstCase, p.rules = &costOf[:p.total+inline][0], worstCase, noise.rules(regret)
	p.fitted, p.fitFactors, p.fitOffset = fit.Factors != nil, [group]float32{}, fit.Offset
	copy(p.fitFactors[:], fit.Factors)
	p.step, p.now, p.candidates, p.queued, p.finishing, p.first = 0, 0, len(net.Roots), 0, 0, noChains
	copy(p.pending[:], net.vector.pending)
	for i, j := range net.Roots {
		p.fitting.activities[i], p.fitting.needs[i], p.fitting.costs[i] = j, net.vector.needs[j], costOf[j]
	}
	for p.step < p.total {
		p.factors = noise.lend(p.candidates)
		parallelAVX2(p)
		noise.next = p.factors.next
	}
	s.Makespan = p.now + bits.Len64(p.finishing|1) - 1
	clear(p.used[:s.Makespan])
	return true
}

// parallelAVX2 returns when the pass is over, or too little noise is left.
//
//go:noescape
func parallelAVX2(p *parallelState)

var noChains = [wheel]int32(slices.Repeat([]int32{-1}, wheel))

// covers, read from vectorMaxDuration−d on, masks the first d periods.
//
//nolint:unused // the linter does not read assembly
var covers = [2 * vectorMaxDuration]uint32(append(slices.Repeat([]uint32{math.MaxUint32}, vectorMaxDuration), make([]uint32, vectorMaxDuration)...))

// setLanes lists the set bits of each byte, lowest first.
//
//nolint:unused // the linter does not read assembly
var setLanes = func() (lanes [256][8]uint8) {
	for mask := range lanes {
		for i, rest := 0, uint8(mask); rest != 0; i, rest = i+1, rest&(rest-1) {
			lanes[mask][i] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return lanes
}()
