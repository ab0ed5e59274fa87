package search

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer/evolution"
	"github.com/rcptune/rcptune/internal/search/proposer/model"
	"github.com/rcptune/rcptune/internal/search/searchtest"
	"github.com/rcptune/rcptune/internal/search/selector"
	"github.com/rcptune/rcptune/internal/search/space"
)

type call = searchtest.Call

// fake is a target whose cost is a formula of x and y, which lie between 0 and 1.
type fake struct {
	traits     Traits
	dimensions space.Dimensions
	formula    searchtest.Formula
	start      space.Params
	baseline   space.Params // or nil
	variations []space.Params
	blockSize  int

	algorithms map[string]*searchtest.Algorithm
}

var poor = space.Params{"x": 0.1, "y": 0.1}

// valley is lowest, at 100, where x = 0.7 and y = 0.4. The start costs 145.
func valley(params space.Params, bestX float64) float64 {
	x, y := params.Number("x")-bestX, params.Number("y")-0.4
	return 100 + 100*(x*x+y*y)
}

func noisyValley(c call) float64 { return valley(c.Params, 0.7) + c.Noise.NormFloat64() }

// program has single runs, a default and a tuning budget. Of its 60 instances, every fifth is
// for testing, and every fifth for validation.
func program(runs int, formula searchtest.Formula) *fake {
	f := &fake{
		dimensions: space.Dimensions{{Name: "x", High: 1, Decimals: 3}, {Name: "y", High: 1, Decimals: 3}},
		formula:    formula, start: poor, blockSize: 1,
	}
	f.traits = Traits{
		Default: poor, TuningBudget: history.TuningBudget{Runs: runs}, NewProposer: model.New,
		Excess: func(cost, other float64) float64 { return cost - other },
	}
	for i, in := range searchtest.Instances(60) {
		in.Set = fmt.Sprint("set ", i/30)
		role := []Role{Training, Training, Validation, Training, Test}[i%5]
		f.traits.Instances[role] = append(f.traits.Instances[role], in)
	}
	return f
}

// inBlocks has blocks of runs, and neither a default nor a tuning budget.
func inBlocks(formula searchtest.Formula) *fake {
	f := program(0, formula)
	f.blockSize = 8
	f.traits.Default = nil
	f.traits.NewProposer = evolution.New
	return f
}

func (f *fake) study(seed uint64) *Study {
	f.algorithms = map[string]*searchtest.Algorithm{}
	s := &Study{Target: f, Budgets: []int{1}, Seed: seed, Width: 4, MaxClasses: 8}
	if f.traits.TuningBudget.IsUnlimited() {
		s.Trials = 300
	}
	return s
}

func rowsOf(t testing.TB, s *Study) []Row { return fixture.Must(s.Run(t.Context())).Budgets[0].Rows }

// winnerOf returns the configuration of the first row.
func winnerOf(t testing.TB, s *Study) space.Params { return rowsOf(t, s)[0].Finalist.Params }

func (f *fake) made() (runs int) {
	for _, algorithm := range f.algorithms {
		runs += int(algorithm.Made.Load())
	}
	return runs
}

func (f *fake) Traits() Traits                                 { return f.traits }
func (f *fake) Space(int) space.Space                          { return space.Space{Dimensions: f.dimensions} }
func (f *fake) BlockSize(int, int) int                         { return f.blockSize }
func (f *fake) Starts([]*history.Instance, int) []space.Params { return []space.Params{f.start} }
func (f *fake) Variations(space.Params) []space.Params         { return f.variations }
func (*fake) Competitors(int) []history.Contender              { return nil }
func (f *fake) Adopt(params space.Params) space.Params         { return f.start.With(params) }
func (*fake) Recall(history.Entry)                             {}

// Scope ends at the largest size, or nowhere for a target without features.
func (f *fake) Scope(evidence []*history.Instance) selector.Conditions {
	if f.traits.Features == nil {
		return nil
	}
	largest := 0.0
	for _, in := range evidence {
		largest = max(largest, in.Features["size"])
	}
	return selector.Conditions{{Feature: "size", Threshold: largest}}
}

func (f *fake) Configure(params space.Params) history.Algorithm {
	if f.algorithms[params.Key()] == nil {
		f.algorithms[params.Key()] = f.formula.With(params)
	}
	return f.algorithms[params.Key()]
}

func (f *fake) Baseline(int) history.Choice {
	if f.baseline == nil {
		return nil
	}
	return history.Always(f.Configure(f.baseline))
}

func (*fake) Difficulties(context.Context, []*history.Instance, int) (map[*history.Instance]float64, error) {
	return nil, nil
}

// memory keeps a study's trials and runs.
type memory struct {
	searchtest.Store
	mu     sync.Mutex
	trials map[int]Trial
}

func newMemory() *memory { return &memory{trials: map[int]Trial{}} }

func (m *memory) keep(s *Study) *Study {
	s.Storage, s.Store = m, m
	return s
}

func (m *memory) Finished(_ context.Context, from, limit int) (found []Trial, _ error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, number := range slices.Sorted(maps.Keys(m.trials)) {
		if number >= from && m.trials[number].State != Running && len(found) < limit {
			found = append(found, m.trials[number])
		}
	}
	return found, nil
}

func (m *memory) Save(_ context.Context, trial Trial) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.trials[trial.Number] = trial
	return nil
}

func (m *memory) runsByStage() map[string]int {
	runs := map[string]int{}
	for _, entry := range m.Entries {
		runs[entry.Stage] += len(entry.Outcomes)
	}
	return runs
}
