package dag

import (
	"reflect"
	"slices"
	"testing"
)

// diamond also has the arc 0 → 3, which both of its paths imply.
var diamond = Graph{{1, 2, 3}, {3}, {3}, nil}

func TestPathsOfADiamond(t *testing.T) {
	if got := diamond.Reverse(); !reflect.DeepEqual(got, Graph{nil, {0}, {0}, {0, 1, 2}}) {
		t.Errorf("reversed: %v", got)
	}
	if starts, length := diamond.EarliestStarts([]int{1, 5, 2, 3}); !slices.Equal(starts, []int{0, 1, 1, 6}) || length != 9 {
		t.Errorf("starts %v, length %d", starts, length)
	}
	if descendants, arcs := diamond.Reach(); !slices.Equal(descendants, []int{3, 1, 1, 0}) || arcs != 4 {
		t.Errorf("descendants %v, essential arcs %d", descendants, arcs)
	}
}

func TestReachCrossesItsBlocksOf64(t *testing.T) {
	chain := make(Graph, 200)
	for i := range 198 {
		chain[i] = []int{i + 1, i + 2}
	}
	chain[198] = []int{199}
	if descendants, arcs := chain.Reach(); descendants[0] != 199 || descendants[130] != 69 || arcs != 199 {
		t.Errorf("descendants %v, essential arcs %d", descendants, arcs)
	}
	if sums := chain.SumBelow(slices.Repeat([]float64{1, 2}, 100)); sums[0] != 299 || sums[131] != 102 || sums[199] != 0 {
		t.Errorf("sums %v", sums)
	}
}

func TestACycleIsFoundBehindAndBeforeOtherNodes(t *testing.T) {
	g := Graph{nil, {4}, {3, 0}, {4}, {2}}
	if cycle, order := g.Cycle(), g.Order(); !slices.Equal(cycle, []int{2, 3, 4}) || !slices.Equal(order, []int{1}) {
		t.Errorf("cycle %v, order %v", cycle, order)
	}
	if cycle := diamond.Cycle(); cycle != nil {
		t.Errorf("the diamond has the cycle %v", cycle)
	}
}

func TestUseEndsBeforeTheNextBeginsAndInstantsUseNothing(t *testing.T) {
	starts, durations, demand := []int{0, 2, 1, 1}, []int{2, 2, 2, 0}, func(j int) int { return []int{3, 4, 1, 9}[j] }
	if got, want := Profile(starts, durations, demand), []Step{{0, 3}, {1, 4}, {2, 5}, {3, 4}, {4, 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if largest, peak := DemandRange(starts, durations, demand); largest != 9 || peak != 5 {
		t.Errorf("largest %d, peak %d", largest, peak)
	}
}
