package tpe

import (
	"math"
	"slices"

	"github.com/c-bata/goptuna"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Name is that of its trials.
const Name = "tpe"

// The sampler sees the best and the latest results only, so that a proposal costs about a
// millisecond however long the study is.
const (
	seenBest   = 24
	seenLatest = 100
	// startUp is Optuna's number of trials that are drawn from the prior alone.
	startUp = 10
)

type tpe struct{ proposer.Memory }

// New returns a proposer that asks the sampler for every parameter of every trial.
func New(setup proposer.Setup) proposer.Proposer {
	return &tpe{proposer.NewMemory(setup)}
}

func (t *tpe) Ask(request proposer.Request) (proposer.Proposal, error) {
	const tries = 20
	var seen []proposer.Row
	if t.Evidence.Told() >= startUp {
		rows := t.Evidence.Rows()
		older := max(len(rows)-seenLatest, 0)
		seen = slices.Concat(proposer.Best(rows[:older], seenBest), rows[older:])
	}
	proposal := proposer.Proposal{By: Name, Params: t.Start}
	for try := range uint64(tries) {
		point, err := Suggest(t.Space.Dimensions, seen, request.Seed+try)
		if err != nil {
			return proposal, err
		}
		params, allowed := t.Space.At(point)
		if allowed {
			proposal.Params = params
		}
		if allowed && !request.Tried(params) {
			break
		}
		if try == tries/4 {
			seen = nil // the good region is used up or forbidden
		}
	}
	return proposal, nil
}

func (t *tpe) Favourites() []space.Params {
	const centrePart, leaders = 5, 4
	rows := t.Evidence.Rows()
	if len(rows) < startUp {
		return []space.Params{t.Start}
	}
	latest := rows[max(len(rows)-seenLatest, 0):]
	centre := proposer.Centre(t.Space, proposer.Best(latest, len(latest)/centrePart))
	return slices.Concat([]space.Params{centre}, proposer.Leaders(rows, leaders), []space.Params{t.Start})
}

func (t *tpe) Fork(has func(string) bool) proposer.Proposer { return &tpe{t.Part(has)} }

// historyStorage serves a sampler's reads from memory.
type historyStorage struct {
	goptuna.Storage
	trials []goptuna.FrozenTrial
}

func (s historyStorage) GetAllTrials(int) ([]goptuna.FrozenTrial, error) { return s.trials, nil }

// Suggest asks the sampler for a point, through Goptuna's interface. The same rows and seed
// give the same point.
func Suggest(dimensions space.Dimensions, rows []proposer.Row, seed uint64) (space.Point, error) {
	var storage historyStorage
	for _, r := range rows {
		values := make(map[string]float64, len(dimensions))
		for i, d := range dimensions {
			if !math.IsNaN(r.Point[i]) {
				values[d.Name] = r.Point[i]
			}
		}
		storage.trials = append(storage.trials, goptuna.FrozenTrial{State: goptuna.TrialStateComplete, Value: r.Y, InternalParams: values})
	}
	values, err := NewSampler(seed).SampleRelative(&goptuna.Study{Storage: storage}, goptuna.FrozenTrial{}, distributions(dimensions))
	point := make(space.Point, len(dimensions))
	for i, d := range dimensions {
		point[i] = values[d.Name]
	}
	return point, err
}

func distributions(dimensions space.Dimensions) map[string]any {
	// More steps than this are as good as a continuum.
	const mostSteps = 20
	all := map[string]any{}
	for _, d := range dimensions {
		steps := d.High - d.Low + 1
		switch {
		case d.Fixed():
		case d.Choices != nil:
			all[d.Name] = goptuna.CategoricalDistribution{Choices: d.Choices}
		case d.Integer && !d.Log && steps <= mostSteps:
			all[d.Name] = goptuna.DiscreteUniformDistribution{Low: 0.5 / steps, High: 1 - 0.5/steps, Q: 1 / steps}
		default:
			all[d.Name] = goptuna.UniformDistribution{Low: 0, High: 1}
		}
	}
	return all
}
