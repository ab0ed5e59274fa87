//go:build !purego

package kernel

import (
	"math"
	"slices"
)

// vectorState is the kernels' argument. Its arrays are inline so that one
// register reaches them all.
type vectorState struct {
	// First, so that it is aligned: Go starts an object this large on a page.
	free [vectorMaxResources * rowStride]uint8

	net        *Network
	jobs       *vectorJob
	more       *uint32
	groups     int
	order      *int32
	finish     *int
	costOf     *float32
	recordOf   *candidate
	rules      raceRules
	step       int // entries of order filled
	drawn      int // and not yet placed
	total      int
	makespan   int
	candidates int // −1 once the pass is over
	factors    factorWindow

	costs   [slots]float32 // of the candidates; behind them, all bits are set
	records [slots]candidate
	pending [slots]int32
	keep    [slots]uint32 // a copy of keptBits
}

func (w *Workspace) resetVector(net *Network, s *Schedule) *vectorState {
	if w.vector == nil {
		w.vector = new(vectorState)
		for i := range w.vector.costs {
			w.vector.costs[i] = math.Float32frombits(math.MaxUint32)
		}
		w.vector.keep = keptBits
	}
	v := w.vector
	dirty := v.makespan + shortDuration // wide periods are not in order within a block
	if v.net != net {
		// A project's two directions have the same capacities and horizon.
		if v.net == nil || !v.net.hasProfileOf(net) {
			dirty = net.Horizon + 2*window
		}
		v.net = net
		v.jobs = &net.vector.jobs[0]
		v.more = &net.vector.more[0]
		v.groups = len(net.vector.capacities) / group
	}
	refillAVX2(&v.free[0], net.vector.capacities, dirty*net.vector.laneBytes)
	v.order = &s.Order[0]
	v.total = len(s.Order)
	v.finish = &s.Finish[0]
	v.makespan = 0
	return v
}

// hasProfileOf tells whether a network's empty profile serves another.
func (net *Network) hasProfileOf(other *Network) bool {
	ours, theirs := &net.vector, &other.vector
	return net.Horizon >= other.Horizon && ours.laneBytes == theirs.laneBytes && slices.Equal(ours.capacities, theirs.capacities)
}

func (w *Workspace) decodeVector(net *Network, s *Schedule) {
	v := w.resetVector(net, s)
	if net.vector.isWide() {
		decodeWide(v)
	} else {
		decodeNarrow(v)
	}
	s.Makespan = v.makespan
}

// Sample runs a whole serial pass with regret draws on fixed costs, if the
// network is of the Vector kind. Drawing and placing share one loop, so the
// processor overlaps them.
//
// A drawn candidate's slot goes to the last one, and new candidates join at the
// end in the order of the successor list.
func (w *Workspace) Sample(net *Network, costOf []float32, regret Regret, s *Schedule) bool {
	if net.Kind != Vector {
		return false
	}
	v, noise := w.resetVector(net, s), &w.Noise
	v.costOf = &costOf[:v.total+inline][0]
	v.rules = noise.rules(regret)
	v.candidates = len(net.Roots)
	v.recordOf = &net.vector.records[0]
	v.step = 0
	v.drawn = v.total
	copy(v.pending[:], net.vector.pending)
	for i, j := range net.Roots {
		v.records[i], v.costs[i] = net.vector.records[j], costOf[j]
	}
	for v.candidates >= 0 {
		v.factors = noise.lend(v.candidates)
		if net.vector.isWide() {
			sampleWide(v)
		} else {
			sampleNarrow(v)
		}
		noise.next = v.factors.next
	}
	s.Makespan = v.makespan
	return true
}

// refillAVX2 sets at least the first bytes of each row to its capacity.
//
//go:noescape
func refillAVX2(free *uint8, capacities []uint32, bytes int)

//go:noescape
func decodeNarrow(v *vectorState)

//go:noescape
func decodeWide(v *vectorState)

// sampleNarrow returns when the pass is over, or too little noise is left.
//
//go:noescape
func sampleNarrow(v *vectorState)

//go:noescape
func sampleWide(v *vectorState)

// ramp, read from t before its middle on, is −1 from period t on.
//
//nolint:unused // the linter does not read assembly
var ramp = [2 * window]int8(append(make([]int8, window), slices.Repeat([]int8{-1}, window)...))

// sharedPeriods masks those of a window that another has too, if that begins a block
// later, at the same time, a block earlier, or anywhere else.
//
//nolint:unused // the linter does not read assembly
var sharedPeriods = [4]uint64{math.MaxUint32 << 32, math.MaxUint64, math.MaxUint32, 0}
