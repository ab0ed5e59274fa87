// Package solver schedules resource-constrained projects by biased random
// sampling. It does no I/O and needs no cgo.
package solver

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync"
	"time"
)

// Options bound and seed a run.
type Options struct {
	// Budget is the most passes to run. Justification passes count.
	Budget int
	// Time, if positive, also ends the run, and lets Budget be zero. Such a run
	// cannot be repeated exactly.
	Time time.Duration
	// Seed, Replicate and the project's content determine every random choice.
	Seed      uint64
	Replicate int
	// Trace asks for Result.Improvements.
	Trace bool
}

// Result is the best schedule of a run.
type Result struct {
	Makespan     int
	Starts       []int // for each activity of the instance, dummies included
	Schedules    int   // passes really run
	Improvements []Improvement
}

// Improvement is a step of the best-so-far curve.
type Improvement struct{ Schedules, Makespan int }

// run is the state of one call of Solve. Runs are pooled for their memory.
type run struct {
	builder
	pool    pool
	random  rand.PCG
	options Options
	result  Result
	best    []int
	began   time.Time
}

var runs = sync.Pool{New: func() any { return new(run) }}

// Solve samples schedules by the plan until the budget is spent or one reaches
// the lower bound. It fails on an invalid plan or options, or when ctx ends.
func (p *Problem) Solve(ctx context.Context, plan Plan, options Options) (Result, error) {
	if err := plan.Validate(); err != nil {
		return Result{}, err
	}
	if options.Budget < 0 || (options.Budget == 0 && options.Time <= 0) {
		return Result{}, errors.New("the budget must be at least 1")
	}
	options.Budget = cmp.Or(options.Budget, math.MaxInt)

	r := runs.Get().(*run)
	defer runs.Put(r)
	r.bind(p)
	r.options, r.result = options, Result{Makespan: math.MaxInt}
	r.random.Seed(mix(mix(options.Seed)^p.identity), mix(uint64(options.Replicate)))
	if options.Time > 0 {
		r.began = time.Now()
	}
	if err := r.iterate(ctx, &plan); err != nil {
		return Result{}, err
	}
	r.result.Starts = make([]int, p.activities)
	for j, start := range r.best {
		r.result.Starts[p.original[j]] = start
	}
	for _, j := range p.sinks {
		r.result.Starts[j] = r.result.Makespan
	}
	return r.result, nil
}

func (r *run) iterate(ctx context.Context, plan *Plan) error {
	var pool *pool
	if plan.Elite != nil {
		pool = &r.pool
		pool.reset(r.Problem, plan.Elite, r.random.Uint64(), float64(min(r.options.Budget, 1_000_000)))
	}
	checkEvery := max(1, 4096/(len(r.original)+1))
	for i := 0; i == 0 || !r.finished(); i++ {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		progress := r.progress()
		if i > 0 && progress >= 1 {
			break
		}
		pass, alpha := plan.step(i, progress)
		if pass.Rule != ELITE {
			r.sample(pass, alpha, r.random.Uint64())
			r.improve(pass, pool, r.result.Makespan)
			continue
		}
		expected := float64(r.result.Schedules) / progress // the budget, or what the time allows
		pool.advance(pool.afterWarmUp(progress), expected)
		r.chooser.start(pass, alpha, r.random.Uint64(), r.sides[forward].Horizon)
		r.build(pool.guide(r.chooser.strict))
		r.improve(pass, pool, pool.worst())
	}
	return nil
}

// improve counts the pass just built, justifies its schedule while that is near
// enough to the bar, and offers the outcome to the pool, if any.
func (r *run) improve(pass *Pass, pool *pool, bar int) {
	r.record()
	justified, shortened := 0, true
	for ; !r.finished() && (justified < pass.Justify || shortened && justified < pass.Justify+pass.Rejustify); justified++ {
		before := r.schedule().Makespan
		if pass.Tolerance > 0 && float64(before-bar) > pass.Tolerance*float64(bar) {
			break
		}
		r.justify()
		r.record()
		shortened = r.schedule().Makespan < before
	}
	if pool != nil {
		pool.offer(&r.builder, justified > 0)
	}
}

func (r *run) record() {
	r.result.Schedules++
	if makespan := r.schedule().Makespan; makespan < r.result.Makespan {
		r.result.Makespan, r.best = makespan, r.starts(r.best)
		if r.options.Trace {
			r.result.Improvements = append(r.result.Improvements, Improvement{r.result.Schedules, makespan})
		}
	}
}

func (r *run) finished() bool {
	return r.result.Schedules >= r.options.Budget || r.result.Makespan <= r.lowerBound
}

// progress is the share of the budget, or of the time, that is spent.
func (r *run) progress() float64 {
	spent := float64(r.result.Schedules) / float64(r.options.Budget)
	if r.options.Time > 0 {
		return max(spent, float64(time.Since(r.began))/float64(r.options.Time))
	}
	return spent
}

// mix is the SplitMix64 finaliser, so that near seeds give unrelated streams.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
