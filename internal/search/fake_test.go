package search

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rcptune/rcptune/internal/search/space"
)

// fake is a target whose cost is a formula.
type fake struct {
	traits      Traits
	space       space.Space
	start       space.Params
	isIncumbent bool
	cost        func(space.Params, *Instance, *rand.Rand) float64
	byBudget    func(space.Params, int) float64 // if set, it is added
	made        atomic.Int64
}

func (f *fake) populate(count int, features func(i int) map[string]float64) {
	for i := range count {
		in := &Instance{Key: fmt.Sprint(i), Size: 1, Features: features(i)}
		f.traits.Instances[RoleOf(in.Key)] = append(f.traits.Instances[RoleOf(in.Key)], in)
	}
}

func (f *fake) study(seed uint64) *Study {
	return &Study{Target: f, Budgets: []int{1}, Seed: seed, Width: 4, MaxClasses: 8, ScoringRuns: func(int, int) int { return 0 }}
}

func (f *fake) Traits() Traits        { return f.traits }
func (f *fake) Space(int) space.Space { return f.space }
func (f *fake) Configure(params space.Params) Algorithm {
	return &fakeAlgorithm{f, params, params.Key()}
}
func (f *fake) Starts([]*Instance, int) []space.Params { return []space.Params{f.start} }
func (*fake) Variations(space.Params) []space.Params   { return nil }
func (*fake) Adopt(params space.Params) space.Params   { return params }
func (*fake) Recall(Entry)                             {}

func (f *fake) Incumbents(int) []Choice {
	if !f.isIncumbent {
		return nil
	}
	return []Choice{Always(f.Configure(f.start))}
}

func (*fake) Informative(_ context.Context, instances []*Instance, _ int) ([]*Instance, error) {
	return instances, nil
}

type fakeAlgorithm struct {
	*fake
	params space.Params
	key    string
}

func (a *fakeAlgorithm) Params() space.Params { return a.params }

func (a *fakeAlgorithm) hash(batch Batch) uint64 {
	hash := fnv.New64a()
	fmt.Fprint(hash, a.key, batch.Seed, batch.Runs[0].Key, " ", batch.Runs[0].Replicate, len(batch.Runs), batch.Bound)
	return hash.Sum64()
}

func (a *fakeAlgorithm) Key(batch Batch) string { return fmt.Sprint(a.hash(batch)) }

func (a *fakeAlgorithm) Run(_ context.Context, batch Batch) (outcomes []Outcome, _ error) {
	rng := rand.New(rand.NewPCG(a.hash(batch), 0))
	for _, run := range batch.Runs {
		a.made.Add(1)
		o := Outcome{Instance: run.Key, Cost: a.cost(a.params, run.Instance, rng), Work: int64(batch.Budget)}
		if a.byBudget != nil {
			o.Cost += a.byBudget(a.params, batch.Budget)
		}
		if math.IsInf(o.Cost, 1) {
			o.Cost, o.Failed = 0, true
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// memory is a storage and a ledger. If room is set, it takes only that many more entries.
type memory struct {
	mu      sync.Mutex
	trials  map[int]Trial
	entries []Entry
	room    int
}

var errFull = errors.New("full")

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
	if m.trials == nil {
		m.trials = map[int]Trial{}
	}
	m.trials[trial.Number] = trial
	return nil
}

func (*memory) Enrol(context.Context, []Member) error { return nil }

func (m *memory) Each(_ context.Context, visit func(Entry)) error {
	for _, entry := range m.entries {
		visit(entry)
	}
	return nil
}

func (m *memory) Add(_ context.Context, entry Entry) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.room == 1 {
		return errFull
	}
	m.room--
	m.entries = append(m.entries, entry)
	return nil
}
