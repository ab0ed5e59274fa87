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
)

// Trial is one configuration's race against the incumbent.
type Trial struct {
	Number     int
	State      State
	Budget     int
	Niche      string
	Params     space.Params
	Value      float64 // the incumbent's mean cost, plus Difference
	Difference float64 // to the incumbent, paired; negative is better
	Runs       int
	Work       int64
	Elapsed    time.Duration // of the study, when the trial finished
}

// Storage keeps the trials of one search.
type Storage interface {
	// Finished returns up to limit finished trials, by number, from number from on.
	Finished(ctx context.Context, from, limit int) ([]Trial, error)
	// Save adds a trial or replaces the one with its number. Calls may be concurrent.
	Save(ctx context.Context, trial Trial) error
}
