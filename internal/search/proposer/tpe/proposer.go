package tpe

import (
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// The names of the trials of our TPE, and of Goptuna's own.
const (
	Name        = "tpe"
	GoptunaName = "goptuna"
)

// The sampler sees the best and the latest results only, so that a proposal costs about a
// millisecond however long the study is.
const (
	seenBest   = 24
	seenLatest = 100
	// startUp is Optuna's number of trials that are drawn from the prior alone.
	startUp = 10
)

type tpe struct {
	proposer.Memory
	name    string
	suggest func(dimensions space.Dimensions, rows []proposer.Row, seed uint64) (space.Point, error)
}

// New returns a proposer that asks the sampler for every parameter of every trial.
func New(setup proposer.Setup) proposer.Proposer {
	return &tpe{proposer.NewMemory(setup), Name, Suggest}
}

// NewGoptuna is New with Goptuna's own TPE.
func NewGoptuna(setup proposer.Setup) proposer.Proposer {
	return &tpe{proposer.NewMemory(setup), GoptunaName, suggestByGoptuna}
}

func (t *tpe) Ask(request proposer.Request) (proposer.Proposal, error) {
	const tries = 20
	var seen []proposer.Row
	if t.Evidence.Told() >= startUp {
		rows := t.Evidence.Rows()
		older := max(len(rows)-seenLatest, 0)
		seen = slices.Concat(proposer.Best(rows[:older], seenBest), rows[older:])
	}
	proposal := proposer.Proposal{By: t.name, Params: t.Start}
	for try := range uint64(tries) {
		point, err := t.suggest(t.Space.Dimensions, seen, request.Seed+try)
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

func (t *tpe) Fork(has func(string) bool) proposer.Proposer {
	return &tpe{t.Part(has), t.name, t.suggest}
}
