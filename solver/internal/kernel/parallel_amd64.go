//go:build !purego

package kernel

import (
	"math"
	"math/bits"
	"slices"
)

// activityList keeps the fields of its entries apart, so that a vector holds eight.
type activityList struct {
	activities [slots]int32
	needs      [slots]uint32
	upper      [slots]uint32 // the other half of wide needs
	costs      [slots]float32
}

// parallelState is the argument of the parallel kernels.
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
	free               uint64
	factors            factorWindow

	// fitting are the candidates, and waiting those that lack resources.
	fitting, waiting activityList
	slacks           [slots]float32 // the candidates' adjusted costs
	pending          [slots]int32
	next             [slots]int32

	// The calendar, by time. It is all zero between passes.
	finishing [calendarLength / 64]uint64 // a bit for each time at which an activity finishes
	// Those activities form a chain through next, latest start first. Each link is a number plus one.
	first [calendarLength]int32
	freed [calendarLength]uint64 // their needs
	used  [calendarLength]uint32 // only for WCS
}

const calendarLength = (vectorMaxHorizon/64 + 2) * 64

// WCS looks at coverPeriods in one go. It pays for each period of the longest candidate,
// so beyond worstCaseMaxMeanDuration the portable scheme is quicker.
const (
	coverPeriods             = 16
	worstCaseMaxMeanDuration = 64
)

// takesParallel tells whether the parallel kernel can run a pass, and adjust its costs exactly.
func (net *Network) takesParallel(worstCase bool, fit Fit) bool {
	v := &net.vector
	if net.Kind != Vector || v.needs == nil {
		return false
	}
	adjustment := 2 * fit.Offset
	if worstCase {
		adjustment += float32(v.longest + coverPeriods)
		if v.isWide() || net.Horizon > worstCaseMaxMeanDuration*len(net.Durations) {
			return false
		}
	}
	return adjustment <= MaxAdjustment
}

// SampleParallel runs a whole parallel pass with regret draws, if the network is
// of the Vector kind and has at most four resources. With worstCase the costs
// are latest starts, and the rule is WCS.
//
// Its lists keep the order that the portable scheme gives them, so the two draw alike.
func (w *Workspace) SampleParallel(net *Network, costOf []float32, worstCase bool, fit Fit, regret Regret, s *Schedule) bool {
	if !net.takesParallel(worstCase, fit) {
		return false
	}
	if w.parallel == nil {
		w.parallel = new(parallelState)
	}
	p, noise := w.parallel, &w.Noise
	p.begin(net, costOf, s)
	p.rules = noise.rules(regret)
	p.worstCase = worstCase
	p.fitted = fit.Factors != nil
	p.fitOffset = fit.Offset
	p.fitFactors = [group]float32{}
	copy(p.fitFactors[:], fit.Factors)
	for p.step < p.total {
		p.factors = noise.lend(p.candidates)
		if net.vector.isWide() {
			parallelWide(p)
		} else {
			parallelNarrow(p)
		}
		noise.next = p.factors.next
	}
	s.Makespan = p.clearCalendar()
	return true
}

func (p *parallelState) begin(net *Network, costOf []float32, s *Schedule) {
	p.net = &net.vector
	p.order = &s.Order[0]
	p.finish = &s.Finish[0]
	p.total = len(net.Durations)
	p.costOf = &costOf[:p.total+inline][0]
	p.step = 0
	p.now = 0
	p.queued = 0
	p.candidates = len(net.Roots)
	p.free = net.vector.capacity
	copy(p.pending[:], net.vector.pending)
	for i, j := range net.Roots {
		p.fitting.activities[i] = j
		p.fitting.needs[i] = uint32(net.vector.needs[j])
		p.fitting.upper[i] = uint32(net.vector.needs[j] >> 32)
		p.fitting.costs[i] = costOf[j]
	}
}

// clearCalendar removes the activities that were still active at the last start, and returns the last finish.
func (p *parallelState) clearCalendar() (makespan int) {
	for word := p.now / 64; word <= min(p.now+p.net.longest, vectorMaxHorizon)/64; word++ {
		for times := p.finishing[word]; times != 0; times &= times - 1 {
			makespan = 64*word + bits.TrailingZeros64(times)
			p.first[makespan] = 0
			p.freed[makespan] = 0
		}
		p.finishing[word] = 0
	}
	if p.worstCase {
		clear(p.used[:makespan])
	}
	return makespan
}

// parallelNarrow returns when the pass is over, or too little noise is left.
//
//go:noescape
func parallelNarrow(p *parallelState)

//go:noescape
func parallelWide(p *parallelState)

// covers, read from coverPeriods−d on, masks the first d periods.
//
//nolint:unused // the linter does not read assembly
var covers = [2 * coverPeriods]uint32(append(slices.Repeat([]uint32{math.MaxUint32}, coverPeriods), make([]uint32, coverPeriods)...))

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
