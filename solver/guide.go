package solver

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// guide derives the rule ELITE from two members of the pool.
type guide struct {
	pool
	random rand.PCG

	// The choice for the pass at hand.
	first, second *member
	direction     int
	low, high     int // the window, both ends included

	priorities priorities
	keys       []int
	shuffled   []int32 // the activities in a random order, twice over
	noLead     []int
}

func (g *guide) reset(problem *Problem, settings *Elite, seed uint64, budget float64) {
	g.pool.reset(problem, settings, budget)
	g.random.Seed(seed, 0)
	n := len(problem.original)
	g.shuffled, g.noLead = kernel.Resize(g.shuffled, 2*n), kernel.Resize(g.noLead, n)
	for j := range n {
		at := g.intn(j + 1)
		g.shuffled[j], g.shuffled[at] = g.shuffled[at], int32(j)
	}
	copy(g.shuffled[n:], g.shuffled[:n])
}

func (g *guide) intn(n int) int {
	high, _ := bits.Mul64(g.random.Uint64(), uint64(n))
	return int(high)
}

func (g *guide) uniform() float64 { return float64(g.random.Uint64()>>11) / (1 << 53) }

// choose draws the members, the direction and the window of the next pass.
func (g *guide) choose() {
	count := len(g.members)
	a, b := g.intn(count), 0
	if count > 1 {
		if b = g.intn(count - 1); b >= a {
			b++
		}
	}
	g.first, g.second = g.members[a], g.members[b]
	if g.direction = g.first.next; g.uniform() < g.SameWay {
		g.direction = 1 - g.direction
	}
	half, centre := min(1, g.Window*(0.5+g.uniform()))/2, g.uniform()
	if g.Focus > 1 {
		centre = g.focus(centre, half)
	}
	g.low, g.high = int(max(0, centre-half)*float64(g.first.makespan)), int(min(1, centre+half)*float64(g.first.makespan))
}

const workBins = 32

// focus draws more centres, and returns the one around which the second member
// does the most work, compared with the first.
func (g *guide) focus(centre, half float64) (best float64) {
	ours, theirs := g.work(g.first), g.work(g.second)
	bin := func(share float64) int { return min(max(int(float64(share*workBins)+0.5), 0), workBins) }
	most := float32(math.Inf(-1))
	for range g.Focus {
		from, to := bin(centre-half), bin(centre+half)
		if gain := theirs[to] - theirs[from] - (ours[to] - ours[from]); gain > most {
			best, most = centre, gain
		}
		centre = g.uniform()
	}
	return best
}

// work returns a member's resource use before each bin of its makespan.
func (g *guide) work(m *member) *[workBins + 1]float32 {
	d := g.direction
	if m.hasWork[d] {
		return &m.work[d]
	}
	// Times are counted in steps, so finely that rounding them does not matter.
	const steps = 8 * workBins
	// A load that begins at step s has done load × (t − s) by step t.
	var bins [2 * workBins]struct{ load, moment int }
	starts, scale := m.starts[d], (steps<<32)/uint64(max(m.span, 1))
	durations, loads := g.problem.sides[d].Durations[:len(starts)], g.problem.load[:len(starts)]
	for j, start := range starts {
		load, from, to := int(loads[j]), uint64(start)*scale>>32%(2*steps), uint64(start+durations[j])*scale>>32%(2*steps)
		bins[from/8].load += load
		bins[from/8].moment += load * int(from)
		bins[to/8].load -= load
		bins[to/8].moment -= load * int(to)
	}
	load, moment := 0, 0
	for b, bin := range bins[:workBins] {
		load, moment = load+bin.load, moment+bin.moment
		m.work[d][b+1] = float32(load*8*(b+1)-moment) * float32(m.span)
	}
	m.hasWork[d] = true
	return &m.work[d]
}

// rank writes the rule values of the chosen members and window into g.keys.
// Inside the window they are lowered by lead, and none is negative.
func (g *guide) rank(lead []int) {
	first := g.first.starts[g.direction]
	second, lead := g.second.starts[g.direction][:len(first)], lead[:len(first)]
	g.keys = kernel.Resize(g.keys, len(first))
	keys, random, shake := g.keys, g.random.Uint64(), int(g.Shake*g.problem.meanDuration*256)
	low, width := g.low, uint(g.high-g.low)
	for j, key := range first {
		random = random*6364136223846793005 + 1442695040888963407 // quicker than the generator, and good for one pass
		other := max(0, second[j]-lead[j]+(shake*int(random>>56)+1<<15)>>16)
		if min(uint(key-low), uint(second[j]-low)) <= width {
			key = other
		}
		keys[j] = key
	}
}

// values returns the ranking as a sampled pass takes it.
func (g *guide) values(strict bool) *priorities {
	p := &g.priorities
	p.values = kernel.Resize(p.values, len(g.keys))
	for j, key := range g.keys {
		p.values[j] = float64(key)
	}
	p.deriveCosts(strict)
	return p
}

// sort writes the order of the ranking, with ties at random. An activity that
// would not come after a predecessor is first moved to just behind it.
func (g *guide) sort(work *kernel.Workspace, order []int32) {
	keys, top := g.keys, 0
	fans := g.problem.sides[g.direction].fans
	for i := range fans {
		f := &fans[i]
		keys[f.to] = max(keys[f.to], max(keys[f.from[0]], keys[f.from[1]], keys[f.from[2]])+1)
	}
	for _, key := range keys {
		top = max(top, key)
	}
	// A few swaps and a rotation stand in for a whole shuffle.
	n := len(keys)
	for range 4 {
		a, b := g.intn(n), g.intn(n)
		g.shuffled[a], g.shuffled[b] = g.shuffled[b], g.shuffled[a]
		g.shuffled[n+a], g.shuffled[n+b] = g.shuffled[a], g.shuffled[b]
	}
	work.LatestFirst(&kernel.Schedule{Order: g.shuffled[g.intn(n):][:n], Finish: keys, Makespan: top}, order)
	slices.Reverse(order)
}

// repeats tells whether a guided schedule is nearly its first member again.
func (g *guide) repeats(s *kernel.Schedule) bool {
	if g.Repeat == 0 || s.Makespan != g.first.makespan {
		return false
	}
	same := 0
	// Those starts are in the opposite direction's time, where they mirror finishes.
	for j, start := range g.first.starts[1-g.direction] {
		same += one(s.Finish[j] == s.Makespan-start)
	}
	return float64(same) >= g.Repeat*float64(len(s.Finish))
}
