package policy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// randomTree gives each of a few classes many leaves, as earlier releases did.
func randomTree(rng *rand.Rand, classes []policy.Class, depth int) *policy.Node {
	if depth == 0 || rng.IntN(5) == 0 {
		return &policy.Node{Class: classes[rng.IntN(len(classes))].Name}
	}
	feature := []string{"rs", "rf", "nc", policy.Budget}[rng.IntN(4)]
	return &policy.Node{Feature: feature, Threshold: float64(rng.IntN(5)), Low: randomTree(rng, classes, depth-1), High: randomTree(rng, classes, depth-1)}
}

func TestTheRowsOfAnyTreeChooseAsItDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	classes := []policy.Class{{Name: "shipped-a"}, {Name: "b"}, {Name: "shipped-c"}, {Name: "d"}}
	for range 200 {
		p := &policy.Policy{Classes: classes, Tree: randomTree(rng, classes, 6)}
		rows := p.Table()
		if at := slices.IndexFunc(rows, func(r policy.Region) bool { return r.Class.IsShipped() }); at >= 0 && slices.ContainsFunc(rows[at:], func(r policy.Region) bool { return r.Class.IsOwn() }) {
			t.Fatalf("an own row stands below a shipped one in %v", rows)
		}
		for range 200 {
			values := map[string]float64{"rs": float64(rng.IntN(6)), "rf": float64(rng.IntN(6)), "nc": float64(rng.IntN(6)), policy.Budget: float64(rng.IntN(6))}
			if rng.IntN(4) == 0 {
				values["nc"] = math.NaN()
			}
			want, _ := p.Classify(values)
			if got := rows[slices.IndexFunc(rows, func(r policy.Region) bool { return r.Holds(values) })]; got.Class.Name != want.Name {
				t.Fatalf("%v takes %s in the table %v, and %s in the tree", values, got.Class.Name, rows, want.Name)
			}
		}
	}
}

func TestASPReadsAsInItsPaper(t *testing.T) {
	want := "[{single Z ≤ 1 any ∞ FW parallel WCS  } {few 1 < Z ≤ 5 any 3 FW parallel WCS; RBRS ε 1  } {several 5 < Z ≤ 10 any 2 FW parallel WCS; RBRS ε 1  } " +
		"{low-rf Z > 10 RF ≤ 0.875 1 FW serial LFT; RBRS ε 1  } {high-rf Z > 10 otherwise 1 FW parallel WCS; RBRS ε 1  }]"
	if got := fmt.Sprint(policy.ASP().Rows()); got != want {
		t.Errorf("got %s", got)
	}
}

func TestPassesAreSpeltOutInOrderWithWhatSetsThemApart(t *testing.T) {
	serial := solver.Pass{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.LST, Weighting: solver.RBRS, Epsilon: 1}
	parallel := solver.Pass{Scheme: solver.Parallel, Direction: solver.Backward, Rule: solver.LFT, Weighting: solver.RBRS, Epsilon: 1, AlphaFactor: 2, Learned: 1}
	justified := serial
	justified.Justify = 2
	plan := solver.Plan{Passes: []solver.Pass{serial, serial, parallel, justified}, Alpha: solver.Constant(3), Learned: []solver.Weights{{solver.Work: 0.5}}}
	row := policy.Single("", plan).Rows()[0]
	if row.Passes != "2× FW serial LST, BW parallel LFT+L1, FW serial LST (justify 2); RBRS ε 1, parallel α × 2" || row.Learned != "L1: work=0.5" {
		t.Errorf("got %+v", row)
	}
}
