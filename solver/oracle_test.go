package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/solver/internal/kernel"
)

var (
	allWeightings = []Weighting{RAS, BRSC, BRSAVT, NBRS, RBRS, MRBRS}
	allKinds      = []kernel.Kind{kernel.Vector, kernel.Periods, kernel.Events}
)

// everyPass lists each scheme, direction and rule with the given weightings.
func everyPass(weightings ...Weighting) (passes []Pass) {
	for _, scheme := range []Scheme{Serial, Parallel} {
		for _, direction := range []Direction{Forward, Backward, Bidirectional} {
			for _, rule := range map[Scheme][]Rule{Serial: serialRules, Parallel: parallelRules}[scheme] {
				for _, weighting := range weightings {
					passes = append(passes, Pass{Scheme: scheme, Direction: direction, Rule: rule, Weighting: weighting, Epsilon: 0.5, Delta: 10})
				}
			}
		}
	}
	return passes
}

func bound(t rapid.TB, in *instance.Instance, kind kernel.Kind) *builder {
	problem, err := prepare(in, kind)
	if err != nil {
		t.Fatal(err)
	}
	b := new(builder)
	b.bind(problem)
	return b
}

func TestEveryPassIsFeasibleAndJustificationNeverLengthens(t *testing.T) {
	fixture.Check(t, 60, func(t *rapid.T) {
		in := fixture.Project(t, fixture.Small)
		core, _ := in.WithoutDummies()
		if len(core.Activities) == 0 {
			return
		}
		b := bound(t, in, kernel.Vector)
		alpha := rapid.SampledFrom([]float64{0, 0.01, 1, 60, 1e6, math.Inf(1)}).Draw(t, "alpha")
		for i, pass := range everyPass(allWeightings...) {
			b.sample(&pass, alpha, mix(uint64(i)))
			before := math.MaxInt
			for range 3 {
				makespan, err := core.Check(b.starts(nil))
				if err != nil || makespan != b.schedule().Makespan || makespan > before || makespan < b.lowerBound {
					t.Fatalf("%+v: makespan %d after %d, bound %d: %v", pass, makespan, before, b.lowerBound, err)
				}
				before = makespan
				b.justify(i%2 == 0)
			}
		}
	})
}

func TestDeterministicPassesAgreeWithTheTextbook(t *testing.T) {
	passes := slices.DeleteFunc(everyPass(RBRS), func(p Pass) bool { return p.Rule == RND })
	fixture.Check(t, 40, func(t *rapid.T) {
		in := fixture.Project(t, fixture.Small)
		b := bound(t, in, rapid.SampledFrom(allKinds).Draw(t, "kind"))
		for _, pass := range passes {
			b.sample(&pass, math.Inf(1), 0)
			want := textbookPass(in, pass, func(book *textbook, candidates []int) int {
				return candidates[slices.Index(book.probabilities(candidates, math.Inf(1)), 1)]
			})
			if got := b.starts(nil); !slices.Equal(got, want) {
				t.Fatalf("%+v: starts %v, textbook %v", pass, got, want)
			}
		}
	})
}

func TestSampledAndJustifiedPassesAgreeWithTheTextbook(t *testing.T) {
	passes := slices.DeleteFunc(everyPass(allWeightings...), func(p Pass) bool { return p.Direction == Bidirectional })
	fixture.Check(t, 500, func(t *rapid.T) {
		in, pass := fixture.Project(t, fixture.Small), rapid.SampledFrom(passes).Draw(t, "pass")
		b := bound(t, in, kernel.Vector)
		b.sample(&pass, 1, rapid.Uint64().Draw(t, "key"))
		var order []int
		for _, j := range b.schedule().Order {
			order = append(order, int(j))
		}
		for range 2 {
			step, last := 0, newTextbook(in, pass, false)
			want := textbookPass(in, pass, func(book *textbook, candidates []int) int {
				if last = book; !slices.Contains(candidates, order[step]) {
					t.Fatalf("step %d chose %d, which is not among %v", step, order[step], candidates)
				}
				step++
				return order[step-1]
			})
			if got := b.starts(nil); !slices.Equal(got, want) {
				t.Fatalf("%+v: starts %v, textbook %v", pass, got, want)
			}
			b.justify(false)
			order, pass.Scheme, pass.Direction = last.latestFirst(order), Serial, []Direction{Forward, Backward}[b.latest]
		}
	})
}

// The chance of each order of a small project is known exactly from the textbook.
func TestOrdersAreDrawnWithTheTextbookProbabilities(t *testing.T) {
	in := &instance.Instance{Capacities: []int{5}, Activities: []instance.Activity{
		{Duration: 3, Demands: []int{3}, Successors: []int{3}}, {Duration: 1, Demands: []int{4}},
		{Duration: 6, Demands: []int{2}}, {Duration: 2, Demands: []int{3}},
	}}
	const draws = 4000
	b := bound(t, in, kernel.Vector)
	for i, pass := range everyPass(allWeightings...) {
		if pass.Direction != Forward {
			continue
		}
		for _, alpha := range []float64{0.05, 1, 2.5, 300, 1e9} {
			seen := map[[4]int32]float64{}
			for draw := range draws {
				b.sample(&pass, alpha, mix(uint64(i*draws+draw)))
				seen[[4]int32(b.schedule().Order)]++
			}
			for order, count := range seen {
				chance, step := 1.0, 0
				textbookPass(in, pass, func(book *textbook, candidates []int) int {
					j := int(order[step])
					chance, step = chance*book.probabilities(candidates, alpha)[slices.Index(candidates, j)], step+1
					return j
				})
				if math.Abs(count-draws*chance) > 4.5*math.Sqrt(draws*chance*(1-chance))+2 {
					t.Errorf("%+v, α %g: order %v drawn %g times, expected %.1f", pass, alpha, order, count, draws*chance)
				}
			}
		}
	}
}

func TestWorkedExamples(t *testing.T) {
	for _, example := range []struct {
		pass   Pass
		values []float64
		want   string
	}{
		{Pass{Rule: LST, Weighting: RBRS, Epsilon: 1}, []float64{0, 1, 4}, "[5 4 1]"},
		{Pass{Rule: LPT, Weighting: RBRS, Epsilon: 1}, []float64{1, 9}, "[1 9]"},
		{Pass{Rule: LPT, Weighting: RBRS, Epsilon: 1}, []float64{10, 90}, "[1 81]"},
		{Pass{Rule: LPT, Weighting: MRBRS, Delta: 8}, []float64{1, 9}, "[1 9]"},
		{Pass{Rule: LPT, Weighting: MRBRS, Delta: 8}, []float64{10, 90}, "[10 90]"},
	} {
		c := chooser{pass: &example.pass}
		c.toBases(example.values, example.pass.Rule == LPT)
		if got := fmt.Sprint(example.values); got != example.want {
			t.Errorf("%+v: weights %s, want %s", example.pass, got, example.want)
		}
	}
}

// The shape straddles the limits of each kernel: group sizes, narrow and wide
// capacities, word widths, short and long durations, and costs too large for float32.
func TestEveryKernelGivesTheSameSchedule(t *testing.T) {
	shape := fixture.Shape{
		Activities: []int{1, 8, 9, 17, 70, 150},
		Resources:  []int{0, 1, 4, 5, 8, 9, 32, 33},
		Durations:  []int{1, 10, 32, 33, 64, 65, 200, 1000, 1_000_000_000},
		Capacities: []int{1, 127, 128, 254, 255, 40_000, 65_534, 65_535, 1_000_000_000},
	}
	passes := everyPass(RBRS, MRBRS)
	fixture.Check(t, 600, func(t *rapid.T) {
		in := fixture.Project(t, shape)
		serial := rbrs(Serial, LST)
		serial.Weighting, serial.Delta = rapid.SampledFrom([]Weighting{RBRS, MRBRS}).Draw(t, "weighting"), 3
		compareKernels(t, in, serial, rapid.SampledFrom(passes).Draw(t, "pass"))
	})
}

// This shape stays inside the parallel kernel's range, and straddles its steps of
// 8 candidates and 16 periods. Wide projects use up their noise in mid-pass.
func TestTheParallelKernelGivesTheSameSchedule(t *testing.T) {
	shape := fixture.Shape{
		Activities: []int{1, 2, 8, 9, 17, 70, 300},
		Resources:  []int{0, 1, 3, 4},
		Durations:  []int{1, 10, 16, 17, 32, 64, 150},
		Capacities: []int{1, 10, 127, 128, 254, 255, 65_534},
	}
	passes := slices.DeleteFunc(everyPass(RBRS, MRBRS), func(p Pass) bool {
		return p.Scheme == Serial || p.Direction == Bidirectional || p.Rule == ACS || p.Rule == IRSM
	})
	fixture.Check(t, 400, func(t *rapid.T) {
		compareKernels(t, fixture.Project(t, shape), rbrs(Parallel, WCS), rapid.SampledFrom(passes).Draw(t, "pass"), rbrs(Serial, LST))
	})
}

func TestKernelsAgreeAtTheLargestVectorSizes(t *testing.T) {
	for i, size := range [][2]int{{8000, 8}, {8001, 8}, {2031, 32}, {2032, 32}, {1000, 65}, {1001, 65}} {
		in := &instance.Instance{Capacities: []int{254 + i/2%2}}
		for j := range size[0] {
			activity := instance.Activity{Duration: size[1], Demands: []int{127 + j%128}}
			if j+20 < size[0] && size[1] == 8 {
				activity.Successors = []int{j + 20}
			}
			in.Activities = append(in.Activities, activity)
		}
		compareKernels(t, in, rbrs(Serial, LST), rbrs(Parallel, LFT))
	}
}

func compareKernels(t rapid.TB, in *instance.Instance, passes ...Pass) {
	compareLearned(t, in, nil, passes...)
}

func compareLearned(t rapid.TB, in *instance.Instance, weights Weights, passes ...Pass) {
	core, _ := in.WithoutDummies()
	var want [][]int
	for _, kind := range allKinds {
		b := bound(t, in, kind)
		b.weights = []Weights{weights}
		var got [][]int
		for i, pass := range slices.Repeat(passes, 3) {
			b.sample(&pass, []float64{1.5, 1000, math.Inf(1)}[i/len(passes)], mix(uint64(i)))
			got = append(got, b.starts(nil))
			b.justify(false)
			got = append(got, b.starts(nil))
		}
		for i, starts := range got {
			if _, err := core.Check(starts); err != nil && len(starts) > 0 {
				t.Fatalf("kind %d, schedule %d: %v", kind, i, err)
			}
			if want != nil && !slices.Equal(starts, want[i]) {
				t.Fatalf("kind %d, schedule %d: starts %v, want %v", kind, i, starts, want[i])
			}
		}
		want = got
	}
}
