package search

import (
	"context"
	"time"

	"github.com/rcptune/rcptune/internal/search/space"
)

// State says how far a trial came.
type State string

// The states.
const (
	Running  State = "running"
	Complete State = "complete"
	Pruned   State = "pruned"
	Failed   State = "failed"
)

// Trial is the measurement of one configuration.
type Trial struct {
	Number     int
	State      State
	Proposer   string // empty in the trials of the first release
	Budget     int
	Cluster    string
	Params     space.Params
	Value      float64 // the cost of a single run, or else an estimate of the mean on the cluster
	Difference float64 // to the incumbent in a race, and otherwise to the recent trials; negative is better
	Runs       int
	Work       int64
	Failure    string
	Elapsed    time.Duration // of the study, when the trial finished
}

// Storage keeps the trials of one search.
type Storage interface {
	// Finished returns up to limit finished trials, by number, from number from on.
	Finished(ctx context.Context, from, limit int) ([]Trial, error)
	// Save adds a trial or replaces the one with its number. Calls may be concurrent.
	Save(ctx context.Context, trial Trial) error
}

// pageSize is the number of stored trials that are read at once.
const pageSize = 500

// replay pages through the stored trials.
type replay struct {
	storage Storage
	page    []Trial
	ended   bool
}

// take returns the stored trial with this number, if any, and whether later ones
// are stored. Numbers must be asked for in order.
func (r *replay) take(ctx context.Context, number int) (trial *Trial, more bool, err error) {
	if len(r.page) == 0 && !r.ended && r.storage != nil {
		if r.page, err = r.storage.Finished(ctx, number, pageSize); err != nil {
			return nil, false, err
		}
		r.ended = len(r.page) == 0
	}
	if len(r.page) > 0 && r.page[0].Number == number {
		trial = &r.page[0]
		r.page = r.page[1:]
	}
	return trial, len(r.page) > 0, nil
}
