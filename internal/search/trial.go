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

// Proposer says where the settings of a trial came from.
type Proposer string

// The proposers. In a Search, trials of the first two race the incumbent.
const (
	Start     Proposer = "start"
	TPE       Proposer = "tpe"
	Evolution Proposer = "evolution"
	Model     Proposer = "model"
)

// Trial is the measurement of one configuration.
type Trial struct {
	Number     int
	State      State
	Proposer   Proposer // empty in the trials of earlier releases
	Budget     int
	Niche      string
	Params     space.Params
	Value      float64 // an estimate of the mean cost on the niche
	Difference float64 // to the incumbent, or to the strategy's recent trials; negative is better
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
