package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/rcptune/rcptune/internal/search/space"
)

// valley has its least cost at x = 0.3, or at 0.8 for large instances if they differ, with
// the choice "b". It rejects y above 0.9. Its instances' costs differ a thousandfold.
type valley struct {
	differ    bool
	allowance int
	runs      sync.Map
}

func (*valley) Dimensions() space.Dimensions {
	return space.Dimensions{{Name: "x", High: 1}, {Name: "y", High: 1}, {Name: "idle", High: 1}, {Name: "kind", Choices: []string{"a", "b", "c"}}}
}

func (*valley) Resolve(params space.Params) (space.Params, bool) {
	return params, params["kind"] != "c"
}

func (b *valley) excess(params space.Params, in *Instance) float64 {
	x := 0.3
	if b.differ && in.Features["size"] > 0.5 {
		x = 0.8
	}
	return math.Pow(params.Number("x")-x, 2) + math.Pow(params.Number("y")-0.6, 2) + map[any]float64{"a": 0.1, "c": math.NaN()}[params["kind"]]
}

func (b *valley) Measure(_ context.Context, params space.Params, run Run, _ bool) (Measurement, error) {
	b.runs.Store(call{params, run}.key(), true)
	noise := rand.New(rand.NewPCG(Derive(1, params, run.Key, run.Replicate), 0)).NormFloat64()
	m := Measurement{math.Pow(1000, run.Features["size"]) * (1 + b.excess(params, run.Instance) + 0.03*noise), 1 / float64(b.allowance)}
	if params.Number("y") > 0.9 {
		m.Cost = math.Inf(1)
	}
	return m, nil
}

type noStorage struct{}

func (noStorage) Finished(context.Context, int, int) ([]Trial, error) { return nil, nil }
func (noStorage) Save(context.Context, Trial) error                   { return nil }

func tuneValley(t testing.TB, b *valley, seed uint64, start space.Params) (tree *Tree, excess float64) {
	s := Scarce{
		Program: b, Features: []string{"size", "other"}, Starts: []space.Params{start}, Incumbent: func(*Instance) space.Params { return start },
		Seed: seed, Width: 4, MaxClasses: 8, Allowance: 1, Storage: noStorage{},
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range 80 {
		in := &Instance{Key: fmt.Sprint(i), Features: map[string]float64{"size": rng.Float64(), "other": rng.Float64()}}
		s.Instances[RoleOf(in.Key)] = append(s.Instances[RoleOf(in.Key)], in)
	}
	err := s.Explore(t.Context())
	if err == nil {
		tree, _, err = s.Choose(t.Context())
	}
	chosen := func(in *Instance) space.Params {
		if tree == nil || tree.leaf(in).Finalist == nil {
			return start
		}
		return tree.choice(in)
	}
	if err == nil {
		_, err = s.Score(t.Context(), chosen, s.Incumbent)
	}
	made := 0
	b.runs.Range(func(any, any) bool { made++; return true })
	if err != nil || made > b.allowance {
		t.Fatalf("%d runs of %d allowed (%v)", made, b.allowance, err)
	}
	for _, in := range s.Instances[Test] {
		excess += b.excess(chosen(in), in) / float64(len(s.Instances[Test]))
	}
	return tree, excess
}

func TestScarceRunsFindPlantedClassesAndInventNone(t *testing.T) {
	poor := space.Params{"x": 0.55, "y": 0.1, "idle": 0.5, "kind": "a"}
	for seed := range uint64(8) {
		// One configuration for both classes would leave 0.06.
		if tree, excess := tuneValley(t, &valley{differ: true, allowance: 400}, seed, poor); tree == nil || tree.Feature != "size" || !(excess < 0.04) {
			t.Errorf("seed %d, with classes: excess %.3f from %+v", seed, excess, tree)
		}
		if tree, excess := tuneValley(t, &valley{allowance: 400}, seed, poor); tree == nil || tree.Low != nil || !(excess < 0.01) {
			t.Errorf("seed %d, without classes: excess %.3f from %+v", seed, excess, tree)
		}
	}
}

func TestScarceRunsNeverSpoilAGoodDefault(t *testing.T) {
	for seed := range uint64(12) {
		if _, excess := tuneValley(t, &valley{allowance: 20 + 10*int(seed)}, seed, space.Params{"x": 0.3, "y": 0.6, "idle": 0.5, "kind": "b"}); !(excess < 0.01) {
			t.Errorf("seed %d: excess %.3f", seed, excess)
		}
	}
}
