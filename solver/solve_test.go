package solver_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/solver"
)

var full = fixture.Must(planspace.Named(planspace.Full))

func hardProject() *instance.Instance {
	return fixture.Must(instance.Generate(instance.Spec{Activities: 60, NC: 1.5, RF: 1, RS: 0.2}, 1))
}

func hard() *solver.Problem { return fixture.Must(solver.Prepare(hardProject())) }

func TestAnyTunablePlanGivesAFeasibleScheduleWithinItsBudget(t *testing.T) {
	shape := fixture.Small
	shape.Durations = append(shape.Durations, 1_000_000_000)
	fixture.Check(t, 600, func(t *rapid.T) {
		in, seed := fixture.Project(t, shape), rapid.Uint64().Draw(t, "seed")
		if rapid.Bool().Draw(t, "dummies") {
			in = fixture.Must(instance.Parse("", fixture.Must(in.Encode(instance.Patterson))))
		}
		plan := full.Plan(full.Params(full.Random(rand.New(rand.NewPCG(seed, 0)))))
		options := solver.Options{Budget: rapid.IntRange(1, 150).Draw(t, "budget"), Seed: seed, Trace: true}
		problem := fixture.Must(solver.Prepare(in))
		result := fixture.Must(problem.Solve(context.Background(), plan, options))
		if makespan, err := in.Check(result.Starts); err != nil || makespan != result.Makespan || makespan < problem.LowerBound() {
			t.Fatalf("makespan %d, reported %d, bound %d: %v", makespan, result.Makespan, problem.LowerBound(), err)
		}
		last := result.Improvements[len(result.Improvements)-1]
		if want := map[bool]int{false: options.Budget, true: last.Schedules}[result.Makespan == problem.LowerBound()]; result.Schedules != want {
			t.Fatalf("%d passes, want %d", result.Schedules, want)
		}
		// The run's memory is reused, which must leave no trace.
		if again := fixture.Must(problem.Solve(context.Background(), plan, options)); !reflect.DeepEqual(again, result) {
			t.Fatalf("the same seed gave %+v, then %+v", result, again)
		}
	})
}

func TestJustificationPassesCountAgainstTheBudget(t *testing.T) {
	plan := solver.Plan{Alpha: solver.Constant(0), Passes: []solver.Pass{{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.LST, Weighting: solver.RAS}}}
	solve := func(budget int) solver.Result {
		return fixture.Must(hard().Solve(t.Context(), plan, solver.Options{Budget: budget}))
	}
	bare := solve(1)
	plan.Passes[0].Justify = 2
	if one, three := solve(1), solve(3); one.Makespan != bare.Makespan || three.Makespan >= bare.Makespan || three.Schedules != 3 {
		t.Errorf("makespan %d unjustified, %d with one pass, %d with %d", bare.Makespan, one.Makespan, three.Makespan, three.Schedules)
	}
}

func TestNoAllocationPerSchedule(t *testing.T) {
	problem := hard()
	for _, params := range full.Starts(1000) {
		plan := full.Plan(params.With(space.Params{"bidirectional_share": 0.3, "pool": 4.0}))
		allocations := testing.AllocsPerRun(5, func() { fixture.Must(problem.Solve(t.Context(), plan, solver.Options{Budget: 5000})) })
		// A run allocates its result, and its memory anew if the pool has dropped it.
		if allocations > 200 {
			t.Errorf("%g allocations for 5,000 schedules", allocations)
		}
	}
}

func TestTimeAndCancellationEndARun(t *testing.T) {
	plan := full.Plan(full.Starts(1000)[0])
	if result, err := hard().Solve(t.Context(), plan, solver.Options{Time: 20 * time.Millisecond}); err != nil || result.Schedules < 1 {
		t.Errorf("got %+v, %v", result, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := hard().Solve(ctx, plan, solver.Options{Budget: math.MaxInt}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

type observerFunc func(makespan int)

func (f observerFunc) Improved(makespan int) { f(makespan) }

func TestAnInterruptedTeamReturnsItsBestSchedule(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var first atomic.Int64
	result, err := hard().Solve(ctx, full.Plan(full.Starts(1000)[0]), solver.Options{Time: time.Hour, Workers: 3, Observer: observerFunc(func(makespan int) {
		first.CompareAndSwap(0, int64(makespan))
		interrupt()
	})})
	if makespan, fault := hardProject().Check(result.Starts); !errors.Is(err, context.Canceled) || fault != nil || makespan != result.Makespan || int64(makespan) > first.Load() {
		t.Errorf("got %+v, %v, %v", result, err, fault)
	}
}

func TestATeamDividesItsBudget(t *testing.T) {
	result := fixture.Must(hard().Solve(t.Context(), full.Plan(full.Starts(1000)[0]), solver.Options{Budget: 3001, Time: time.Hour, Workers: 4}))
	if makespan, err := hardProject().Check(result.Starts); err != nil || makespan != result.Makespan || result.Schedules != 3001 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestCourses(t *testing.T) {
	knots := []solver.Alpha{1, 4, 2}
	for shape, want := range map[solver.Shape][]float64{solver.Linear: {1, 2.5, 4, 3, 2}, solver.Geometric: {1, 2, 4, math.Sqrt(8), 2}, solver.Steps: {1, 1, 4, 2, 2}} {
		for i, alpha := range want {
			if got := (solver.Course{Knots: knots, Shape: shape}).At(float64(i) / 4); math.Abs(got-alpha) > 1e-12 {
				t.Errorf("%s at %d/4: got %g, want %g", shape, i, got, alpha)
			}
		}
	}
}

func TestInvalidPlansAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*solver.Plan){
		"no passes":                 func(p *solver.Plan) { p.Passes = nil },
		"needs the parallel scheme": func(p *solver.Plan) { p.Passes[0].Scheme, p.Passes[0].Rule = solver.Serial, solver.WCS },
		`rule "ELITE"`:              func(p *solver.Plan) { p.Passes[0].Rule = solver.ELITE },
		"learned must be":           func(p *solver.Plan) { p.Learned = nil },
		`term "speed"`:              func(p *solver.Plan) { p.Learned[0]["speed"] = 1 },
		"cannot be learned":         func(p *solver.Plan) { p.Passes[0].Rule = solver.MTS },
		"can be sorted":             func(p *solver.Plan) { p.Passes[0].Sorted = true },
		"epsilon must be":           func(p *solver.Plan) { p.Passes[0].Epsilon = 0 },
		"alpha must be":             func(p *solver.Plan) { p.Alpha = solver.Constant(math.NaN()) },
		"elite: final_pool":         func(p *solver.Plan) { p.Elite.FinalPool = 0 },
	} {
		plan := full.Plan(full.Starts(1000)[0])
		spoil(&plan)
		_, err := hard().Solve(t.Context(), plan, solver.Options{Budget: 1})
		fixture.WantError(t, err, want)
	}
}

func TestLowerBoundNeverPassesTheBestKnownMakespan(t *testing.T) {
	set := fixture.Load(t, "psplib")
	for _, in := range set.Instances {
		if bound := fixture.Must(solver.Prepare(in)).LowerBound(); bound > set.Bounds.For(in.Name).Upper || bound < in.CriticalPath() {
			t.Errorf("%s: lower bound %d, best known %d", in.Name, bound, set.Bounds.For(in.Name).Upper)
		}
	}
}

func TestAnOverduePassAmongManyCandidatesCutsCornersButStaysFeasible(t *testing.T) {
	in := &instance.Instance{Capacities: []int{300, 300}} // beyond the vector kernels
	for j := range 1500 {
		activity := instance.Activity{Duration: j % 11, Demands: []int{j * 37 % 301, j * 91 % 301}}
		if j%3 == 0 && j+700 < 1500 {
			activity.Successors = []int{j + 700}
		}
		in.Activities = append(in.Activities, activity)
	}
	problem := fixture.Must(solver.Prepare(in))
	plan := solver.Plan{Alpha: solver.Constant(math.Inf(1)), Passes: []solver.Pass{
		{Scheme: solver.Parallel, Direction: solver.Forward, Rule: solver.WCS, Weighting: solver.RBRS, Epsilon: 1},
	}}
	calm := fixture.Must(problem.Solve(t.Context(), plan, solver.Options{Budget: 1}))
	hurried := fixture.Must(problem.Solve(t.Context(), plan, solver.Options{Time: time.Nanosecond}))
	if makespan, fault := in.Check(hurried.Starts); fault != nil || makespan != hurried.Makespan || hurried.Schedules != 1 || slices.Equal(calm.Starts, hurried.Starts) {
		t.Errorf("makespan %d after %d passes, against %d in calm: %v", hurried.Makespan, hurried.Schedules, calm.Makespan, fault)
	}
}
