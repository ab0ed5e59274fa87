package search

import (
	"flag"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

var thorough = flag.Bool("thorough", false, "run the simulations at the sizes that the docs report")

// valley is a dear target. Its least cost is at x = 0.3, or at 0.8 for large instances if they
// differ, with the choice "b". It fails for y above 0.9. Its instances' costs differ a thousandfold.
type valley struct {
	differ    bool
	allowance int
}

var (
	poor = space.Params{"x": 0.55, "y": 0.1, "idle": 0.5, "kind": "a"}
	best = space.Params{"x": 0.3, "y": 0.6, "idle": 0.5, "kind": "b"}
)

func (v valley) excess(params space.Params, in *Instance) float64 {
	x := 0.3
	if v.differ && in.Features["size"] > 0.5 {
		x = 0.8
	}
	return math.Pow(params.Number("x")-x, 2) + math.Pow(params.Number("y")-0.6, 2) + map[any]float64{"a": 0.1, "c": math.NaN()}[params["kind"]]
}

func (v valley) target(seed uint64, start space.Params) *fake {
	f := &fake{start: start, isIncumbent: true}
	f.traits = Traits{Features: []Feature{{Name: "size"}, {Name: "other"}}, Pace: Dear, Allowance: Allowance{Runs: v.allowance}, Relative: true}
	f.space.Dimensions = space.Dimensions{{Name: "x", High: 1}, {Name: "y", High: 1}, {Name: "idle", High: 1}, {Name: "kind", Choices: []string{"a", "b", "c"}}}
	f.space.Rules = func(params space.Params) (space.Params, bool) { return params, params["kind"] != "c" }
	rng := rand.New(rand.NewPCG(seed, 0))
	f.populate(80, func(int) map[string]float64 { return map[string]float64{"size": rng.Float64(), "other": rng.Float64()} })
	f.cost = func(params space.Params, in *Instance, rng *rand.Rand) float64 {
		if params.Number("y") > 0.9 {
			return math.Inf(1)
		}
		return math.Pow(1000, in.Features["size"]) * (1 + v.excess(params, in) + 0.03*rng.NormFloat64())
	}
	return f
}

// tune returns the tree, which is nil if the incumbent stays, and what it gives an instance.
func (f *fake) tune(t testing.TB, s *Study) (tree *Tree, chosen func(*Instance) space.Params) {
	if regions := fixture.Must(s.Run(t.Context())).Budgets[0].Regions; regions != nil {
		tree = regions[0].Classes
	}
	chosen = func(in *Instance) space.Params {
		if tree == nil || tree.leaf(in).Finalist == nil {
			return f.start
		}
		return tree.leaf(in).Finalist.Params
	}
	tuned := Contender{"tuned", func(in *Instance) Algorithm { return f.Configure(chosen(in)) }}
	fixture.Must(s.Score(t.Context(), ScoreStage, 1, math.MaxInt, tuned, Contender{"default", Always(f.Configure(f.start))}))
	if made := int(f.made.Load()); made > f.traits.Allowance.Runs {
		t.Fatalf("%d runs of %d allowed", made, f.traits.Allowance.Runs)
	}
	return tree, chosen
}

func (v valley) tune(t testing.TB, seed uint64, start space.Params) (tree *Tree, excess float64) {
	f := v.target(seed, start)
	tree, chosen := f.tune(t, f.study(seed))
	for _, in := range f.traits.Instances[Test] {
		excess += v.excess(chosen(in), in) / float64(len(f.traits.Instances[Test]))
	}
	return tree, excess
}

func TestDearRunsFindPlantedClassesAndInventNone(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		// One configuration for both classes would leave 0.06.
		if tree, excess := (valley{true, 400}).tune(t, seed, poor); tree == nil || tree.Feature != "size" || !(excess < 0.04) {
			t.Errorf("seed %d, with classes: excess %.3f from %+v", seed, excess, tree)
		}
		if tree, excess := (valley{false, 400}).tune(t, seed, poor); tree == nil || tree.Low != nil || !(excess < 0.01) {
			t.Errorf("seed %d, without classes: excess %.3f from %+v", seed, excess, tree)
		}
	}
}

func TestDearRunsNeverSpoilAGoodDefault(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		if _, excess := (valley{false, 20 + 10*int(seed)}).tune(t, seed, best); !(excess < 0.01) {
			t.Errorf("seed %d: excess %.3f", seed, excess)
		}
	}
}

func TestTheSearchStaysClearOfACliffThatOnlySomeInstancesFallFrom(t *testing.T) {
	t.Parallel()
	// A larger x gains a little, until the cost doubles. The cliff lies between 0.5 and 0.8, by the instance.
	cost := func(params space.Params, in *Instance) float64 {
		if params.Number("x") > 0.5+0.3*in.Features["size"] {
			return 200
		}
		return 100 - 15*params.Number("x")
	}
	for seed := range uint64(6) {
		f := valley{false, 600}.target(seed, poor.With(space.Params{"x": 0.1}))
		f.traits.Features = nil
		f.cost = func(params space.Params, in *Instance, rng *rand.Rand) float64 {
			return cost(params, in) + rng.NormFloat64()
		}
		_, chosen := f.tune(t, f.study(seed))
		if x := chosen(f.traits.Instances[Test][0]).Number("x"); x < 0.3 || x > 0.53 {
			t.Errorf("seed %d: x = %.3f", seed, x)
		}
	}
}

func TestAnInstanceOnWhichAllFailRulesNothingOut(t *testing.T) {
	v := valley{false, 400}
	f := v.target(1, poor)
	sound, broken := f.cost, f.traits.Instances[Training][3]
	f.cost = func(params space.Params, in *Instance, rng *rand.Rand) float64 {
		if in == broken {
			return math.Inf(1)
		}
		return sound(params, in, rng)
	}
	if _, chosen := f.tune(t, f.study(1)); v.excess(chosen(broken), broken) > 0.01 {
		t.Errorf("got %v", chosen(broken))
	}
}

// busyShare runs a study on 16 workers in simulated time, with lognormal run times of σ = 1.2.
func busyShare(t *testing.T, allowance int, seed uint64) (share float64, result string) {
	const workers, sigma = 16, 1.2
	synctest.Test(t, func(t *testing.T) {
		f := valley{false, allowance}.target(1, poor)
		f.traits.Features = nil
		var busy atomic.Int64
		cost, free := f.cost, make(chan struct{}, workers)
		f.cost = func(params space.Params, in *Instance, rng *rand.Rand) float64 {
			value := cost(params, in, rng)
			took := time.Duration(float64(20*time.Millisecond) * math.Exp(sigma*rand.New(rand.NewPCG(rng.Uint64(), seed)).NormFloat64()))
			free <- struct{}{}
			time.Sleep(took)
			<-free
			busy.Add(int64(took))
			return value
		}
		s, began := f.study(1), time.Now()
		s.Width = workers
		_, chosen := f.tune(t, s)
		share, result = float64(busy.Load())/float64(workers*time.Since(began)), chosen(f.traits.Instances[Test][0]).Key()
	})
	return share, result
}

func TestSixteenWorkersAreKeptBusyAndTimingDecidesNothing(t *testing.T) {
	t.Parallel()
	allowances, seeds := []int{5000}, uint64(2)
	if *thorough {
		allowances, seeds = []int{1000, 2000, 5000, 10000}, 10
	}
	for _, allowance := range allowances {
		mean, results := 0.0, map[string]bool{}
		for seed := range seeds {
			share, result := busyShare(t, allowance, seed)
			mean += share / float64(seeds)
			results[result] = true
		}
		t.Logf("%d runs: busy %.0f %%", allowance, 100*mean)
		if len(results) != 1 || allowance >= 5000 && mean < 0.8 {
			t.Errorf("%d runs: busy %.2f, with %d different results", allowance, mean, len(results))
		}
	}
}
