package program

import (
	"context"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/tuner"
)

// searchStorage keeps a program's trials beside the sampler's. They build no schedules.
type searchStorage struct{ tuner.Storage }

func (s searchStorage) Save(ctx context.Context, t search.Trial) error {
	return s.Storage.Save(ctx, tuner.Trial{
		Number: t.Number, State: tuner.State(t.State), Budget: 1, Niche: t.Niche, Params: t.Params,
		Value: t.Value, Difference: t.Value, Runs: t.Runs, Elapsed: t.Elapsed, Proposer: string(t.Proposer),
	})
}

// Finished gives what a replay needs. It works out the rest again from the runs.
func (s searchStorage) Finished(ctx context.Context, from, limit int) (trials []search.Trial, _ error) {
	stored, err := s.Storage.Finished(ctx, from, limit)
	for _, t := range stored {
		trials = append(trials, search.Trial{Number: t.Number, State: search.State(t.State), Params: t.Params, Elapsed: t.Elapsed})
	}
	return trials, err
}
