package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

// bowl is a noisy target with two numbers and a choice that matter, among ten that do not.
type bowl struct {
	best      func(*Instance) float64 // of x
	incumbent space.Params            // may be nil
}

var bowlDimensions = func() space.Dimensions {
	list := space.Dimensions{{Name: "x", Low: -10, High: 10, Step: 1}, {Name: "y", Low: -10, High: 10, Step: 1}, {Name: "kind", Choices: []string{"poor", "bad", "good"}}}
	for i := range 10 {
		list = append(list, space.Dimension{Name: fmt.Sprint("idle", i), Low: -1, High: 1})
	}
	return list
}()

type bowlAlgorithm struct {
	*bowl
	params space.Params
}

func (a *bowlAlgorithm) Run(_ context.Context, batch Batch) (outcomes []Outcome, _ error) {
	rng := rand.New(rand.NewPCG(Derive(batch.Seed, a.params, batch.Runs[0].Key, batch.Runs[0].Replicate), 0))
	for _, run := range batch.Runs {
		cost := math.Pow(a.params.Number("x")-a.best(run.Instance), 2)/10 + math.Pow(a.params.Number("y")+3, 2)/10 + rng.NormFloat64() + run.Features["size"]
		if a.params["kind"] != "good" {
			cost++
		}
		outcomes = append(outcomes, Outcome{cost, 1})
	}
	return outcomes, nil
}

func (b *bowl) Configure(params space.Params) Algorithm { return &bowlAlgorithm{b, params} }
func (*bowl) Dimensions(int) space.Dimensions           { return bowlDimensions }
func (*bowl) Adopt(params space.Params) space.Params    { return params }
func (*bowl) Variations(space.Params) []space.Params    { return nil }

func (b *bowl) Starts([]*Instance, int) []space.Params {
	return []space.Params{bowlDimensions.Params(bowlDimensions.Point(b.incumbent))}
}

func (b *bowl) Incumbents(int) []Algorithm {
	if b.incumbent == nil {
		return nil
	}
	return []Algorithm{b.Configure(b.incumbent)}
}

func (*bowl) Informative(_ context.Context, instances []*Instance, _ int) ([]*Instance, error) {
	return instances, nil
}

// run searches 400 instances of size 10 to 13, and 80 of size 100 to 103.
func (b *bowl) run(t *testing.T, seed uint64, trials int) BudgetResult {
	s := Search{
		Target: b, Features: []Feature{{Name: "size", Ratio: true, Gap: 2, Margin: 1.2}}, NicheFeatures: []string{"size"},
		Budgets: []int{1000}, Seed: seed, Width: 4, MaxClasses: 4, Trials: trials, ScoringRuns: func(int, int) int { return 0 },
	}
	for i := range 480 {
		in := &Instance{Key: fmt.Sprint(i), Size: 1, Features: map[string]float64{"size": float64(10 + i%4 + i/400*90)}}
		s.Instances[RoleOf(in.Key)] = append(s.Instances[RoleOf(in.Key)], in)
	}
	return fixture.Must(s.Run(t.Context())).Budgets[0]
}

func TestTheSearchFindsTheBottomThroughNoise(t *testing.T) {
	for seed := range uint64(3) {
		tree := (&bowl{best: func(*Instance) float64 { return 5 }}).run(t, seed, 1500).Regions[0].Classes
		for _, leaf := range tree.leaves() {
			if got := leaf.Finalist.Params; math.Abs(got.Number("x")-5) > 1 || math.Abs(got.Number("y")+3) > 1 || got["kind"] != "good" {
				t.Errorf("seed %d: got %v", seed, got)
			}
		}
	}
}

var bottom = space.Params{"x": 5.0, "y": -3.0, "kind": "good"}

func TestAnIncumbentThatCannotBeBeatenStays(t *testing.T) {
	replaced := 0
	for seed := range uint64(20) {
		replaced += len((&bowl{func(*Instance) float64 { return 5 }, bottom}).run(t, seed, 2+30*int(seed)).Regions)
	}
	if replaced > 3 { // of 40 families, at a level of 5 %
		t.Errorf("it was replaced in %d families", replaced)
	}
}

func TestASmallFamilyIsLearnedAndALargeOneLeftAlone(t *testing.T) {
	result := (&bowl{func(in *Instance) float64 { return 5 - 4*math.Floor(in.Features["size"]/100) }, bottom}).run(t, 1, 500)
	if len(result.Regions) != 1 {
		t.Fatalf("got %+v", result.Regions)
	}
	box, leaf := result.Regions[0].Box["size"], result.Regions[0].Classes.leaf(&Instance{Features: map[string]float64{"size": 101}})
	if box.Min < 60 || box.Min >= 100 || box.Max < 103 || box.Max > 150 || math.Abs(leaf.Finalist.Params.Number("x")-1) > 1.5 {
		t.Errorf("got %v within %v", leaf.Finalist.Params, box)
	}
}
