package tuner

import (
	"context"
	"encoding/json"
	"time"

	"github.com/rcptune/rcptune/internal/search"
)

// Storage keeps the trials of one study.
type Storage interface {
	// Finished returns up to limit finished trials, by number, from number from on.
	Finished(ctx context.Context, from, limit int) ([]Trial, error)
	// Save adds a trial or replaces the one with its number. A finished trial
	// must be durable when Save returns. Calls may be concurrent.
	Save(ctx context.Context, trial Trial) error
}

// State says how far a trial came.
type State string

// The states. A trial is Failed if its run gave no cost, and is then finished, as Complete and
// Pruned ones are. A storage also marks so a trial whose process ended under it, which has no Runs.
const (
	Running  State = "running"
	Complete State = "complete"
	Pruned   State = "pruned"
	Failed   State = "failed"
)

// Trial is the measurement of one configuration.
type Trial struct {
	Number int            `json:"number"`
	State  State          `json:"state"`
	Budget int            `json:"budget"`
	Niche  string         `json:"niche"` // its cluster: the instances that it ran on
	Params map[string]any `json:"params"`
	// Value estimates the mean percentage above the lower bound. It compares only
	// within a budget and cluster. For a program it is the cost of the trial's run.
	Value float64 `json:"value"`
	// Difference is that to the best plan so far in a race, and otherwise to the
	// recent trials. Negative is better.
	Difference float64       `json:"difference"`
	Runs       int           `json:"runs"`
	Schedules  int64         `json:"schedules"`
	Elapsed    time.Duration `json:"elapsed_ns"` // of the study, when the trial finished
	// Proposer is "start" for a configuration that the study has queued, and otherwise the
	// proposer's name. A storage must keep it, or the study resumes as one of an earlier release.
	Proposer string `json:"proposer"`
	// Failure says why a trial has failed.
	Failure string `json:"failure,omitempty"`
}

// Interrupted is the Failure of a trial that runs again when its study resumes.
const Interrupted = "interrupted"

// HasValue tells whether Value and Difference mean anything.
func (t Trial) HasValue() bool { return t.State == Complete || t.State == Pruned }

// MarshalJSON writes null for the value and the difference of a trial that has none.
func (t Trial) MarshalJSON() ([]byte, error) {
	type plain Trial
	if t.HasValue() {
		return json.Marshal(plain(t))
	}
	return json.Marshal(struct {
		plain
		Value      *float64 `json:"value"`
		Difference *float64 `json:"difference"`
	}{plain: plain(t)})
}

// searchStorage lets the search keep its trials in a Storage.
type searchStorage struct {
	Storage
	sign float64 // of the stored values
}

func (s searchStorage) Save(ctx context.Context, t search.Trial) error {
	return s.Storage.Save(ctx, Trial{
		Number: t.Number, State: State(t.State), Budget: t.Budget, Niche: t.Cluster, Params: t.Params,
		Value: s.sign*t.Value + 0, Difference: t.Difference, Runs: t.Runs, Schedules: t.Work, Elapsed: t.Elapsed, Proposer: t.Proposer,
		Failure: t.Failure,
	})
}

func (s searchStorage) Finished(ctx context.Context, from, limit int) (trials []search.Trial, _ error) {
	stored, err := s.Storage.Finished(ctx, from, limit)
	for _, t := range stored {
		trials = append(trials, search.Trial{
			Number: t.Number, State: search.State(t.State), Budget: t.Budget, Cluster: t.Niche, Params: t.Params,
			Value: s.sign * t.Value, Difference: t.Difference, Runs: t.Runs, Work: t.Schedules, Elapsed: t.Elapsed, Proposer: t.Proposer,
			Failure: t.Failure,
		})
	}
	return trials, err
}
