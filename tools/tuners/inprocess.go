package main

import (
	"context"
	"encoding/json"
	"errors"
	"sync"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/tuner"
)

// ownTuner runs the longest study that stays within the schedules, counting its
// screening and its final race too.
func ownTuner(ctx context.Context, c *contest, proposer string) (space.Params, error) {
	remembered := *c.arena
	remembered.evaluator = &memo{Evaluator: c.evaluator}
	var params space.Params
	for trials := 16; ; trials += trials / 10 {
		attempt := &contest{arena: &remembered}
		learned, err := tuner.Study{
			Settings:  tuner.Settings{Space: c.space.Name, Budgets: []int{c.budget}, Seed: c.seed, Proposer: proposer, MaxClasses: 1, FromNothing: true},
			Instances: c.instances, Trials: trials, Evaluator: attempt,
		}.Run(ctx)
		switch {
		case err != nil:
			return nil, err
		case attempt.spent.Load() <= c.schedules:
			params = learned.Classes[0].Params
			c.spent.Store(attempt.spent.Load())
		case params == nil:
			return nil, errors.New("the schedules are too few for any study")
		default:
			return params, nil
		}
	}
}

// memo spares ever longer studies from solving their common beginning again.
type memo struct {
	tuner.Evaluator
	known sync.Map
}

func (m *memo) Evaluate(ctx context.Context, batch tuner.Batch) ([]tuner.Outcome, error) {
	key, err := json.Marshal(batch)
	if err != nil {
		return nil, err
	}
	if outcomes, ok := m.known.Load(string(key)); ok {
		return outcomes.([]tuner.Outcome), nil
	}
	outcomes, err := m.Evaluator.Evaluate(ctx, batch)
	if err == nil {
		m.known.Store(string(key), outcomes)
	}
	return outcomes, err
}
