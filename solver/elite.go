package solver

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// member is a schedule in the pool.
type member struct {
	makespan int
	// starts[d] guides a pass in direction d. It comes from a schedule built in
	// the opposite direction, so that the guided pass also justifies.
	starts [2][]int
	next   int // the direction whose starts are the newer
	// work[d][b] is the resource use before bin b of the makespan, in the time
	// of starts[d]. It is computed when first needed.
	work    [2][workBins + 1]float64
	hasWork [2]bool
}

const (
	workBins = 32
	maxPool  = 2000
)

// pool keeps the best schedules of a run, and derives the rule ELITE from them.
type pool struct {
	*Elite
	problem      *Problem
	random       rand.PCG
	members      []*member // shortest first; members past its length are spare
	offered      *member
	size         int
	twin         int // as a sum of start distances
	meanDuration float64
	priorities   priorities
}

func (p *pool) reset(problem *Problem, settings *Elite, seed uint64, budget float64) {
	p.Elite, p.problem, p.members = settings, problem, p.members[:0]
	p.random.Seed(seed, 0)
	p.meanDuration = float64(problem.sides[forward].Horizon) / float64(max(1, len(problem.original)))
	p.priorities.values = kernel.Resize(p.priorities.values, len(problem.original))
	p.advance(0, budget)
}

// advance shrinks the pool and the twin distance, which turns the search from
// exploring to intensifying.
func (p *pool) advance(progress, budget float64) {
	size := p.Pool * math.Exp(progress*math.Log(p.FinalPool/p.Pool)) * math.Sqrt(budget/1000)
	p.size = int(math.Round(min(max(size, 1), maxPool)))
	p.members = p.members[:min(len(p.members), p.size)]
	p.twin = int(p.Twin * (1 - progress) * float64(p.problem.sides[forward].Horizon))
}

// worst is the longest makespan that can enter the pool.
func (p *pool) worst() int {
	if len(p.members) < p.size {
		return math.MaxInt
	}
	return p.members[p.size-1].makespan
}

func (p *pool) intn(n int) int {
	high, _ := bits.Mul64(p.random.Uint64(), uint64(n))
	return int(high)
}

func (p *pool) uniform() float64 { return float64(p.random.Uint64()>>11) / (1 << 53) }

// guide returns the direction and the rule values of the next pass.
func (p *pool) guide(strict bool) (int, *priorities) {
	a, b := p.intn(len(p.members)), 0
	if len(p.members) > 1 {
		b = (a + 1 + p.intn(len(p.members)-1)) % len(p.members)
	}
	first, second := p.members[a], p.members[b]
	d := first.next
	if p.uniform() < p.SameWay {
		d = 1 - d
	}
	from, to := p.window(first, second, d)
	low, high := int(from*float64(first.makespan)), int(to*float64(first.makespan))
	inside := func(t int) bool { return uint(t-low) <= uint(high-low) }
	shake := p.Shake * p.meanDuration
	values, other := p.priorities.values, second.starts[d]
	for j, start := range first.starts[d] {
		if inside(start) || inside(other[j]) {
			start = other[j] + int(float64(shake*p.uniform())+0.5)
		}
		values[j] = float64(start)
	}
	p.priorities.deriveCosts(strict)
	return d, &p.priorities
}

// window returns the span, in shares of the makespan, to take from the second member.
func (p *pool) window(first, second *member, d int) (from, to float64) {
	length := min(1, p.Window*(0.5+p.uniform()))
	best := math.Inf(-1)
	for range p.Focus {
		centre := p.uniform()
		low, high := max(0, centre-length/2), min(1, centre+length/2)
		if gain := p.workIn(second, d, low, high) - p.workIn(first, d, low, high); gain > best {
			from, to, best = low, high, gain
		}
	}
	return from, to
}

// workIn returns the resource use of a member between two shares of its makespan.
func (p *pool) workIn(m *member, d int, from, to float64) float64 {
	work := &m.work[d]
	if !m.hasWork[d] {
		var change [workBins + 2]float64
		scale := workBins / float64(max(m.makespan, 1))
		// A change of use inside a bin counts in part there, and in full from the next.
		step := func(t int, load float64) {
			x := min(float64(t)*scale, workBins)
			bin := int(x)
			later := float64(load * (x - float64(bin)))
			change[bin] += load - later
			change[bin+1] += later
		}
		for j, start := range m.starts[d] {
			step(start, p.problem.load[j])
			step(start+p.problem.sides[d].Durations[j], -p.problem.load[j])
		}
		use := 0.0
		for bin := range workBins {
			use += change[bin]
			work[bin+1] = work[bin] + float64(use*float64(m.makespan))
		}
		m.hasWork[d] = true
	}
	return work[int(to*workBins+0.5)] - work[int(from*workBins+0.5)]
}

// offer lets the builder's latest schedule compete with its twin, or else with
// the worst member. On a tie the newcomer wins, so the pool drifts over plateaus.
func (p *pool) offer(b *builder, justified bool) {
	makespan, last := b.schedule().Makespan, len(p.members)-1
	if makespan > p.worst() {
		return
	}
	if p.offered == nil {
		p.offered = new(member)
	}
	m := p.offered
	m.makespan, m.next, m.hasWork = makespan, 1-b.latest, [2]bool{}
	m.starts[m.next] = b.startsOf(b.latest, m.next, m.starts[m.next])
	older := b.latest
	if justified {
		older = 1 - b.latest
	}
	m.starts[b.latest] = b.startsOf(older, b.latest, m.starts[b.latest])

	at := p.nearestTwin(m)
	switch {
	case at >= 0 && p.members[at].makespan < makespan:
		return
	case at >= 0:
	case len(p.members) == p.size:
		at = last
	case len(p.members) < cap(p.members):
		p.members, at = p.members[:last+2], last+1
	default:
		p.members, at = append(p.members, nil), last+1
	}
	p.offered = p.members[at]
	for ; at > 0 && p.members[at-1].makespan >= makespan; at-- {
		p.members[at] = p.members[at-1]
	}
	p.members[at] = m
}

// nearestTwin returns the closest member within the twin distance, or -1.
func (p *pool) nearestTwin(m *member) int {
	nearest, limit := -1, p.twin
	starts := m.starts[m.next]
	for i, other := range p.members {
		distance, theirs := 0, other.starts[m.next][:len(starts)]
		for j, start := range starts {
			if distance += max(start-theirs[j], theirs[j]-start); distance > limit {
				break
			}
		}
		if distance <= limit {
			nearest, limit = i, distance-1
		}
	}
	return nearest
}
