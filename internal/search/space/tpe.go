package space

import (
	"fmt"
	"math/rand"
	"os"
	"strings"
	"sync"

	"github.com/c-bata/goptuna"
	"github.com/c-bata/goptuna/tpe"
)

// Observation is a tried point and its value. Lower is better.
type Observation struct {
	Point Point
	Value float64
}

// historyStorage serves Goptuna's reads from memory. The sampler loads all
// trials once for each parameter, which on a database takes seconds a trial.
type historyStorage struct {
	*goptuna.InMemoryStorage
	trials []goptuna.FrozenTrial
}

func (s historyStorage) GetAllTrials(int) ([]goptuna.FrozenTrial, error) { return s.trials, nil }

// globalRand guards math/rand's global source, from which Goptuna draws.
var globalRand sync.Mutex

// allowSeeding makes rand.Seed work, which it does not by default. A go:debug
// line would do so only for our own programs, not for those of library users.
var allowSeeding = sync.OnceValue(func() error {
	return os.Setenv("GODEBUG", strings.TrimPrefix(os.Getenv("GODEBUG")+",randseednop=0", ","))
})

// TPE asks Goptuna's tree-structured Parzen estimator for a point. The same
// history, seed and options give the same point.
func (ds Dimensions) TPE(history []Observation, seed uint64, options ...tpe.SamplerOption) (Point, error) {
	storage := historyStorage{goptuna.NewInMemoryStorage(), make([]goptuna.FrozenTrial, len(history))}
	for t, observation := range history {
		values := make(map[string]float64, len(ds))
		for i, d := range ds {
			values[d.Name] = observation.Point[i]
		}
		storage.trials[t] = goptuna.FrozenTrial{State: goptuna.TrialStateComplete, Value: observation.Value, InternalParams: values}
	}
	study := &goptuna.Study{Storage: storage}
	sampler := tpe.NewSampler(append(options, tpe.SamplerOptionSeed(int64(seed>>1)))...)

	if err := allowSeeding(); err != nil {
		return nil, err
	}
	globalRand.Lock()
	defer globalRand.Unlock()
	rand.Seed(int64(seed>>2) + 1) //nolint:staticcheck // the only way to make Goptuna repeatable
	point := make(Point, len(ds))
	for i, d := range ds {
		var distribution any = goptuna.UniformDistribution{Low: 0, High: 1}
		if d.Choices != nil {
			distribution = goptuna.CategoricalDistribution{Choices: d.Choices}
		}
		var err error
		if point[i], err = sampler.Sample(study, goptuna.FrozenTrial{}, d.Name, distribution); err != nil {
			return nil, fmt.Errorf("sampling %s: %w", d.Name, err)
		}
	}
	return point, nil
}
