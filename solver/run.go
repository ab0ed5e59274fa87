package solver

import (
	"context"
	"math"
	"math/rand/v2"
	"time"
)

// run is the state of one worker in one call of Solve.
type run struct {
	builder
	guide   guide
	plan    *Plan
	options Options
	mate    *teammate // nil for a lone worker
	random  rand.PCG
	result  Result
	best    []int

	// The clock and the context are read every few microseconds.
	done        <-chan struct{}
	began       time.Time
	checkEvery  int // passes
	unchecked   int
	timeSpent   float64 // as a share
	interrupted bool
	over        bool
}

func (r *run) start(ctx context.Context, p *Problem, plan *Plan, options Options, mate *teammate) {
	r.bind(p)
	if r.overdue == nil {
		r.overdue = r.isOverdue
	}
	r.weights, r.plan, r.options, r.mate, r.result = plan.Learned, plan, options, mate, Result{Makespan: math.MaxInt}
	r.done, r.checkEvery, r.unchecked, r.timeSpent, r.interrupted, r.over = ctx.Done(), max(1, 1024/(len(p.original)+1)), 0, 0, false, false
	r.random.Seed(mix(mix(options.Seed)^p.identity), mix(uint64(options.Replicate))+mate.number())
	if options.Time > 0 {
		r.began = time.Now()
	}
	if plan.Elite != nil {
		r.guide.reset(p, plan.Elite, r.random.Uint64(), min(float64(options.Budget)*mate.size(), 1e9))
	}
}

// advanceEvery is the number of iterations for which the pool keeps its size.
const advanceEvery = 4

func (r *run) iterate() {
	for i, guided := 0, 0; !r.over; i++ {
		progress := max(float64(r.result.Schedules)/float64(r.options.Budget), r.timeSpent)
		pass, course, along := r.plan.step(i, progress)
		if pass.Rule != ELITE {
			bar := r.result.Makespan
			r.sample(pass, pass.alpha(course, along), r.random.Uint64())
			r.record()
			r.improve(pass, bar, 0)
			continue
		}
		g := &r.guide
		if guided%advanceEvery == 0 {
			expected := float64(r.result.Schedules) / progress // the budget, or what the time allows
			g.advance(g.afterWarmUp(progress), expected*r.mate.size())
		}
		guided++
		r.mate.receive(&g.pool)
		r.guided(pass, course, along)
		if r.record(); !g.repeats(r.schedule()) {
			r.improve(pass, g.worst(), g.Polish)
		}
	}
}

// guided runs a pass with the rule ELITE.
func (r *run) guided(pass *Pass, course *Course, along float64) {
	g := &r.guide
	g.choose()
	lead := g.noLead
	if pass.Learned > 0 {
		lead = r.learned(learnedKey{nil, pass.Learned, g.direction}).lead
	}
	if g.rank(lead); !pass.Sorted {
		r.begin(pass, pass.alpha(course, along), r.random.Uint64())
		r.build(g.direction, g.values(r.chooser.strict))
		return
	}
	r.latest = g.direction
	g.sort(&r.work[0], r.schedule().Order)
	r.work[0].Decode(r.sides[r.latest].Network, r.schedule())
}

// improve justifies the latest schedule while it is near enough to the bar, and
// offers the outcome to the pool, if any.
func (r *run) improve(pass *Pass, bar, polish int) {
	justified, shortened := 0, true
	for ; !r.over; justified++ {
		before, more := r.schedule().Makespan, pass.Rejustify
		if before <= bar {
			more += polish
		}
		if justified >= pass.Justify+more*one(shortened) || pass.Tolerance > 0 && float64(before-bar) > pass.Tolerance*float64(bar) {
			break
		}
		r.justify(pass.HeavyFirst)
		r.record()
		shortened = r.schedule().Makespan < before
	}
	if r.plan.Elite != nil {
		r.mate.send(r.guide.offer(&r.builder, justified > 0))
	}
}

// record counts the pass just built, and finds out whether it was the last.
func (r *run) record() {
	r.result.Schedules++
	if makespan := r.schedule().Makespan; makespan < r.result.Makespan {
		r.result.Makespan, r.best = makespan, r.starts(r.best)
		if r.options.Trace {
			r.result.Improvements = append(r.result.Improvements, Improvement{r.result.Schedules, makespan})
		}
		if r.options.Observer != nil {
			r.options.Observer.Improved(makespan)
		}
		if r.over = makespan <= r.lowerBound; r.over {
			r.mate.solve()
		}
	}
	if r.over = r.over || r.result.Schedules >= r.options.Budget; r.over {
		return
	}
	if r.unchecked++; r.unchecked < r.checkEvery {
		return
	}
	r.unchecked, r.over = 0, r.isOverdue()
}

func (r *run) isOverdue() bool {
	select {
	case <-r.done:
		r.interrupted = true
	default:
	}
	if r.options.Time > 0 {
		r.timeSpent = float64(time.Since(r.began)) / float64(r.options.Time)
	}
	return r.interrupted || r.timeSpent >= 1 || r.mate.isSolved()
}

// mix is the SplitMix64 finaliser, so that near seeds give unrelated streams.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
