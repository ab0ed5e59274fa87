package space

import (
	"github.com/c-bata/goptuna"

	"github.com/rcptune/rcptune/internal/search/tpe"
)

// historyStorage serves a sampler's reads from memory.
type historyStorage struct {
	goptuna.Storage
	trials []goptuna.FrozenTrial
}

func (s historyStorage) GetAllTrials(int) ([]goptuna.FrozenTrial, error) { return s.trials, nil }

// Suggest asks the multivariate TPE for a point. The same history and seed give
// the same point.
func (ds Dimensions) Suggest(h History, seed uint64) (Point, error) {
	distributions := map[string]any{}
	for _, d := range ds {
		switch step := 1 / (d.High - d.Low + 1); {
		case d.Fixed():
		case d.Choices != nil:
			distributions[d.Name] = goptuna.CategoricalDistribution{Choices: d.Choices}
		case d.Integer:
			distributions[d.Name] = goptuna.DiscreteUniformDistribution{Low: step / 2, High: 1 - step/2, Q: step}
		default:
			distributions[d.Name] = goptuna.UniformDistribution{Low: 0, High: 1}
		}
	}
	var storage historyStorage
	for _, observation := range h {
		values := make(map[string]float64, len(ds))
		for i, d := range ds {
			values[d.Name] = observation.Point[i]
		}
		storage.trials = append(storage.trials, goptuna.FrozenTrial{State: goptuna.TrialStateComplete, Value: observation.Value, InternalParams: values})
	}
	values, err := tpe.NewSampler(seed).SampleRelative(&goptuna.Study{Storage: storage}, goptuna.FrozenTrial{}, distributions)
	point := make(Point, len(ds))
	for i, d := range ds {
		point[i] = values[d.Name]
	}
	return point, err
}
