package solver

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// Workloads are 4 and 2, so the scarcities are 16/17 and 1/17. The mean duration is
// 3, the critical path 6, and the latest starts are 0, 2 and 3.
func TestTermsOfAWorkedExample(t *testing.T) {
	b := bound(t, &instance.Instance{Capacities: []int{4, 2}, Activities: []instance.Activity{
		{Duration: 2, Demands: []int{3, 2}, Successors: []int{1}}, {Duration: 4, Demands: []int{1, 0}}, {Duration: 3, Demands: []int{2, 0}},
	}}, kernel.Vector)
	const share = (16*0.75 + 1) / 17 // the first activity's, of the bottleneck
	want := map[Term]float64{
		Bottleneck: 3 * share, MeanShare: 3 * 0.875, PeakShare: 3, Conflict: 1, Work: 2 * share, Duration: 2, Successors: 9, Followers: 2,
		FollowerWork: 16.0 / 17, Pressure: 3 * share * -0.2, UrgentBottleneck: 1.5 * share, UrgentDuration: 1, Curvature: 1.5,
	}
	for i, term := range fixedTerms {
		if got := b.terms()[forward][i][0]; math.Abs(got-want[term]) > 1e-12 {
			t.Errorf("%s: got %g, want %g", term, got, want[term])
		}
	}
	b.weights = []Weights{{Duration: 1.4}}
	if got := b.learned(learnedKey{b.sides[forward].rule(LST), 1, forward}).values; !slices.Equal(got, []float64{1, 0, 3}) {
		t.Errorf("LST less 1.4 durations, rounded and raised to 0, is %v", got)
	}
}

// The first activity takes most of one resource. Only one of the other two can run
// beside it, and the last needs what is plentiful then.
func TestFitPrefersWhatMatchesTheFreeResources(t *testing.T) {
	b := bound(t, &instance.Instance{Capacities: []int{10, 10, 1}, Activities: []instance.Activity{
		{Duration: 100, Demands: []int{7, 0, 0}}, {Duration: 5, Demands: []int{1, 0, 1}}, {Duration: 5, Demands: []int{0, 9, 1}},
	}}, kernel.Vector)
	pass := rbrs(Parallel, LST)
	pass.Learned = 1
	for weight, want := range map[float64][]int{0: {0, 0, 5}, 2: {0, 5, 0}} {
		b.weights = []Weights{{Fit: weight}}
		if b.sample(&pass, math.Inf(1), 0); !slices.Equal(b.starts(nil), want) {
			t.Errorf("weight %g: starts %v, want %v", weight, b.starts(nil), want)
		}
	}
}

func TestLearnedRulesGiveTheSameScheduleOnEveryKernel(t *testing.T) {
	shape := fixture.Shape{Activities: []int{2, 9, 17, 70}, Resources: []int{0, 1, 3, 4, 5}, Durations: []int{1, 10, 32, 1_000_000_000}, Capacities: []int{1, 10, 255}}
	passes := slices.DeleteFunc(everyPass(RBRS, MRBRS), func(p Pass) bool { return !slices.Contains(timeRules, p.Rule) })
	fixture.Check(t, 400, func(t *rapid.T) {
		weights := Weights{}
		for _, term := range allTerms {
			weights[term] = rapid.SampledFrom([]float64{0, -3.3, 0.7, 25, 1e4}).Draw(t, string(term))
		}
		in, pass, parallel := fixture.Project(t, shape), rapid.SampledFrom(passes).Draw(t, "pass"), rbrs(Parallel, LFT)
		pass.Learned, parallel.Learned = 1, 1
		compareLearned(t, in, weights, pass, parallel)
	})
}

func TestWeightsOfZeroLeaveTheBaseRule(t *testing.T) {
	fixture.Check(t, 100, func(t *rapid.T) {
		b, pass := bound(t, fixture.Project(t, fixture.Small), kernel.Vector), rbrs(Parallel, WCS)
		b.sample(&pass, 2, 1)
		want := b.starts(nil)
		b.weights, pass.Learned = []Weights{{Work: 0, Fit: 0}}, 1
		if b.sample(&pass, 2, 1); !slices.Equal(b.starts(nil), want) {
			t.Fatalf("starts %v, want %v", b.starts(nil), want)
		}
	})
}
