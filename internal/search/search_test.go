package search

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

// bowl is a cheap, noisy target with two numbers and a choice that matter, among ten that do not.
type bowl struct {
	best      func(*Instance) float64 // of x
	incumbent space.Params            // may be nil
	proposer  string
}

var bowlDimensions = func() space.Dimensions {
	list := space.Dimensions{{Name: "x", Low: -10, High: 10, Step: 1}, {Name: "y", Low: -10, High: 10, Step: 1}, {Name: "kind", Choices: []string{"poor", "bad", "good"}}}
	for i := range 10 {
		list = append(list, space.Dimension{Name: fmt.Sprint("idle", i), Low: -1, High: 1})
	}
	return list
}()

// study has 400 instances of size 10 to 13, and 80 of size 100 to 103.
func (b *bowl) study(seed uint64, trials int) *Study {
	f := &fake{space: space.Space{Dimensions: bowlDimensions}, start: bowlDimensions.Params(bowlDimensions.Point(b.incumbent)), isIncumbent: b.incumbent != nil}
	f.traits = Traits{Features: []Feature{{Name: "size", Ratio: true, Gap: 2, Margin: 1.2}}, NicheFeatures: []string{"size"}, Pace: Cheap, NeedsProof: true}
	f.populate(480, func(i int) map[string]float64 { return map[string]float64{"size": float64(10 + i%4 + i/400*90)} })
	f.cost = func(params space.Params, in *Instance, rng *rand.Rand) float64 {
		cost := math.Pow(params.Number("x")-b.best(in), 2)/10 + math.Pow(params.Number("y")+3, 2)/10 + rng.NormFloat64() + in.Features["size"]
		if params["kind"] != "good" {
			cost++
		}
		return cost
	}
	s := f.study(seed)
	s.Budgets, s.Trials, s.MaxClasses, s.Proposer = []int{1000}, trials, 4, b.proposer
	return s
}

func (b *bowl) run(t *testing.T, seed uint64, trials int) BudgetResult {
	return fixture.Must(b.study(seed, trials).Run(t.Context())).Budgets[0]
}

func TestTheSearchFindsTheBottomThroughNoise(t *testing.T) {
	for seed := range uint64(3) {
		tree := (&bowl{best: func(*Instance) float64 { return 5 }}).run(t, seed, 1500).Regions[0].Classes
		for _, leaf := range tree.Leaves() {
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
		replaced += len((&bowl{best: func(*Instance) float64 { return 5 }, incumbent: bottom}).run(t, seed, 2+30*int(seed)).Regions)
	}
	if replaced > 3 { // of 40 families
		t.Errorf("it was replaced in %d families", replaced)
	}
}

func TestASmallFamilyIsLearnedAndALargeOneLeftAlone(t *testing.T) {
	result := (&bowl{best: func(in *Instance) float64 { return 5 - 4*math.Floor(in.Features["size"]/100) }, incumbent: bottom}).run(t, 1, 500)
	if len(result.Regions) != 1 {
		t.Fatalf("got %+v", result.Regions)
	}
	box, leaf := result.Regions[0].Box["size"], result.Regions[0].Classes.leaf(&Instance{Features: map[string]float64{"size": 101}})
	if box.Min < 60 || box.Min >= 100 || box.Max < 103 || box.Max > 150 || math.Abs(leaf.Finalist.Params.Number("x")-1) > 1.5 {
		t.Errorf("got %v within %v", leaf.Finalist.Params, box)
	}
}

func TestEachProposerServesBothPacesUnderItsOwnName(t *testing.T) {
	for _, name := range Proposers()[1:] {
		dear := valley{allowance: 500}.target(1, poor)
		for pace, s := range map[string]*Study{"cheap": (&bowl{best: func(*Instance) float64 { return 5 }}).study(1, 180), "dear": dear.study(1)} {
			store := new(memory)
			s.Proposer, s.Storage = name, store
			leaf := fixture.Must(s.Run(t.Context())).Budgets[0].Regions[0].Classes.Leaves()[0]
			for _, trial := range store.trials {
				if trial.Proposer != name && (trial.Proposer != Start || trial.Number > 0) {
					t.Errorf("%s, %s: trial %d is by %s", name, pace, trial.Number, trial.Proposer)
				}
			}
			// Both begin with the wrong choice, and with y far from its best.
			if got := leaf.Finalist.Params; pace == "cheap" && got.Number("y") > -0.5 || pace == "dear" && got.Number("y") < 0.3 {
				t.Errorf("%s, %s: got %v", name, pace, got)
			}
		}
	}
}

func TestAStudyThatIsInterruptedAnywhereRepeatsNoStoredRun(t *testing.T) {
	for pace, newStudy := range map[string]func() *Study{
		"cheap": func() *Study {
			return (&bowl{best: func(*Instance) float64 { return 4 }, incumbent: bottom}).study(1, 70)
		},
		"dear": func() *Study { return valley{differ: true, allowance: 200}.target(1, poor).study(1) },
	} {
		calm, calmStore := newStudy(), new(memory)
		calm.Storage, calm.Ledger = calmStore, calmStore
		want := describe(fixture.Must(calm.Run(t.Context())))

		store := new(memory)
		for interruptions := 0; ; interruptions++ {
			s := newStudy()
			s.Storage, s.Ledger = store, store
			store.room = max(len(calmStore.entries)/7, 2)
			result, err := s.Run(t.Context())
			if errors.Is(err, errFull) {
				continue
			}
			keys := map[string]bool{}
			for _, entry := range store.entries {
				keys[entry.Key] = true
			}
			if got := describe(result); err != nil || got != want || interruptions < 5 || len(keys) != len(store.entries) || len(keys) != len(calmStore.entries) {
				t.Errorf("%s: after %d interruptions, %d entries with %d keys for %d, and %s for %s (%v)", pace, interruptions, len(store.entries), len(keys), len(calmStore.entries), got, want, err)
			}
			break
		}
	}
}

func describe(result Result) string {
	text := fmt.Sprint(result.Trials)
	for _, region := range result.Budgets[0].Regions {
		for _, leaf := range region.Classes.Leaves() {
			if leaf.Finalist != nil {
				text += leaf.Finalist.Params.Key()
			}
		}
	}
	return text
}
