//go:build !purego

package kernel

import (
	"math"
	"slices"
)

// The range of the Vector kind.
const (
	vectorMaxActivities = 8000
	vectorMaxResources  = 32
	vectorMaxCapacity   = math.MaxUint8
	vectorMaxDuration   = 32
	vectorMaxHorizon    = 65_000
)

const (
	group     = 4           // resources handled in one go
	inline    = 3           // arcs handled without a branch; PSPLIB never has more
	window    = 64          // periods searched in one go
	rowStride = 1<<16 + 576 // not a multiple of 4 KiB, where loads and stores would alias
	slots     = vectorMaxActivities + 2*Padding
)

// vectorJob is one cache line of what the kernels need about an activity.
type vectorJob struct {
	demands  [group]uint32 // each byte holds the demand
	duration uint32
	// ANDing a mask with itself, shifted by each of these in turn, leaves the
	// bits at which a run of duration ones begins.
	shifts       [5]uint8
	irregular    bool // longer than 16 periods, or in a project with several groups
	_            [2]uint8
	predecessors [inline]uint16
	_            uint16
	// Indexes into vectorNetwork.more, or 0.
	morePredecessors, moreSuccessors, moreDemands uint32
	_                                             [2]uint32
	span                                          *int8 // the middle of its row of spans
}

// candidate carries its first successors along, which spares the draw a look-up.
type candidate struct {
	activity   uint16
	successors [inline]uint16
}

type vectorNetwork struct {
	jobs       []vectorJob // the last is empty, for the turn before the first draw
	records    []candidate
	more       []uint32 // lists of further arcs, ended by endOfList, and of further demands
	pending    []int32  // InDegree less one, then entries for the padding, which never reach zero
	capacities []uint32 // as demands, for whole groups

	// For the parallel scheme, with one group: a byte for each resource.
	needs    []uint32
	capacity uint32
	longest  int // duration
}

const endOfList = math.MaxUint32

func (net *Network) layOutVector(demands [][]int, capacities []int) bool {
	n := len(net.Durations)
	if !hasAVX2 || n == 0 || n > vectorMaxActivities || net.Horizon > vectorMaxHorizon || len(capacities) > vectorMaxResources ||
		slices.Max(net.Durations) > vectorMaxDuration || slices.ContainsFunc(capacities, func(c int) bool { return c > vectorMaxCapacity }) {
		return false
	}
	spread := func(amounts []int) []uint32 {
		words := make([]uint32, max(group, (len(amounts)+group-1)/group*group))
		for k, amount := range amounts {
			words[k] = uint32(amount) * 0x01010101
		}
		return words
	}
	v := &net.vector
	v.jobs, v.more, v.capacities = make([]vectorJob, n+1), []uint32{0}, spread(capacities)
	v.jobs[n].span = &spans[0][window]
	v.jobs[n].predecessors, _ = v.predecessors(nil, n)
	v.records = make([]candidate, n+inline)
	v.pending = slices.Concat(net.InDegree, slices.Repeat([]int32{math.MaxInt32}, inline))
	for j, duration := range net.Durations {
		job, words := &v.jobs[j], spread(demands[j])
		job.demands, job.duration = [group]uint32(words), uint32(duration)
		job.span = &spans[duration][window]
		job.irregular = duration > 16 || len(words) > group
		for i, covered := 0, 1; covered < duration; i++ {
			job.shifts[i] = uint8(min(covered, duration-covered))
			covered += int(job.shifts[i])
		}
		job.moreDemands = uint32(len(v.more))
		v.more = append(v.more, words[group:]...)
		job.predecessors, job.morePredecessors = v.predecessors(net.Predecessors[j], n)
		v.pending[j]--
		v.records[j].activity = uint16(j)
		v.records[j].successors, job.moreSuccessors = v.successors(net.Successors[j], n)
	}
	if len(capacities) <= group {
		v.needs, v.capacity, v.longest = make([]uint32, n+inline), inBytes(capacities), slices.Max(net.Durations)
		for j := range n {
			v.needs[j] = inBytes(demands[j])
		}
	}
	return true
}

func inBytes(amounts []int) (word uint32) {
	for k, amount := range amounts {
		word |= uint32(amount) << (8 * k)
	}
	return word
}

// inlineArcs returns the first arcs of a list, padded from pad on, and the rest.
func inlineArcs(list []int32, pad, step int) (first [inline]uint16, rest []int32) {
	for i := range first {
		if first[i] = uint16(pad + i*step); i < len(list) {
			first[i] = uint16(list[i])
		}
	}
	return first, list[min(inline, len(list)):]
}

// addList appends a list to v.more and returns its index, or 0 if it is empty.
func (v *vectorNetwork) addList(words []uint32) (index uint32) {
	if len(words) > 0 {
		index, v.more = uint32(len(v.more)), append(append(v.more, words...), endOfList)
	}
	return index
}

// predecessors packs the further ones two to a word, padded to a multiple of eight.
func (v *vectorNetwork) predecessors(list []int32, pad int) (_ [inline]uint16, more uint32) {
	first, rest := inlineArcs(list, pad, 0)
	var words []uint32
	for pair := range slices.Chunk(slices.Concat(rest, slices.Repeat([]int32{int32(pad)}, -len(rest)&7)), 2) {
		words = append(words, uint32(pair[0])|uint32(pair[1])<<16)
	}
	return first, v.addList(words)
}

func (v *vectorNetwork) successors(list []int32, pad int) (_ [inline]uint16, more uint32) {
	first, rest := inlineArcs(list, pad, 1)
	words := make([]uint32, len(rest))
	for i, j := range rest {
		words[i] = uint32(j)
	}
	return first, v.addList(words)
}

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
	dirty := v.makespan
	if v.net != net {
		// A project's two directions have the same capacities and horizon.
		if v.net == nil || v.net.Horizon < net.Horizon || !slices.Equal(v.net.vector.capacities, net.vector.capacities) {
			dirty = net.Horizon + window
		}
		v.net, v.jobs, v.more = net, &net.vector.jobs[0], &net.vector.more[0]
		v.groups = len(net.vector.capacities) / group
	}
	refillAVX2(&v.free[0], net.vector.capacities, dirty)
	v.order, v.total, v.finish, v.makespan = &s.Order[0], len(s.Order), &s.Finish[0], 0
	return v
}

func (w *Workspace) decodeVector(net *Network, s *Schedule) {
	v := w.resetVector(net, s)
	decodeAVX2(v)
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
	v.costOf, v.rules, v.candidates = &costOf[:v.total+inline][0], noise.rules(regret), len(net.Roots)
	v.recordOf, v.step, v.drawn = &net.vector.records[0], 0, v.total
	copy(v.pending[:], net.vector.pending)
	for i, j := range net.Roots {
		v.records[i], v.costs[i] = net.vector.records[j], costOf[j]
	}
	for v.candidates >= 0 {
		v.factors = noise.lend(v.candidates)
		sampleAVX2(v)
		noise.next = v.factors.next
	}
	s.Makespan = v.makespan
	return true
}

// refillAVX2 sets at least the first periods of each row to its capacity.
//
//go:noescape
func refillAVX2(free *uint8, capacities []uint32, periods int)

//go:noescape
func decodeAVX2(v *vectorState)

// sampleAVX2 returns when the pass is over, or too little noise is left.
//
//go:noescape
func sampleAVX2(v *vectorState)

// A row of spans, read from s before its middle on, is −1 in the periods that an
// activity of that duration occupies if it starts at s.
var spans = func() (rows [vectorMaxDuration + 1][2 * window]int8) {
	for duration := range rows {
		for t := range duration {
			rows[duration][window+t] = -1
		}
	}
	return rows
}()
