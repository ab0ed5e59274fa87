package daemon

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/rcptune/rcptune/store"
)

// Status is a study's present state.
type Status struct {
	Name string `json:"name"`
	// State is "idle", "queued", "running", "paused" or "waiting" (after a failure).
	State       string     `json:"state"`
	Message     string     `json:"message,omitempty"`
	Run         *store.Run `json:"run,omitempty"` // the latest
	Phase       string     `json:"phase,omitempty"`
	Done        float64    `json:"done"`
	SecondsLeft float64    `json:"seconds_left"`
	NextRun     *time.Time `json:"next_run,omitempty"`
	Version     int        `json:"policy_version"` // 0 if there is no policy yet
	Instances   int        `json:"instances"`
	Skipped     []Skipped  `json:"skipped"`
	// Refused is why the daemon has kept its old configuration at the last reload.
	Refused string `json:"refused_reload,omitempty"`
}

// Skipped is a file that gave no instance.
type Skipped struct {
	File   string `json:"file"`
	Line   int    `json:"line,omitempty"`
	Reason string `json:"reason"`
}

// Status returns the study's present state.
func (s *Study) Status(ctx context.Context) (Status, error) {
	status := Status{Name: s.config.Name, State: "idle", Refused: s.daemon.Refused()}
	control, latest, err := s.stored(ctx)
	if err != nil {
		return status, err
	}
	if latest.Run > 0 {
		status.Run = &latest
	}
	current, err := s.daemon.Store.Version(ctx, s.config.Name, 0)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return status, err
	}
	status.Version = current.Version
	if s.timetable != nil {
		next := s.timetable.Next(s.daemon.Now())
		if !control.ScheduledAt.IsZero() {
			next = s.timetable.Next(control.ScheduledAt)
		}
		status.NextRun = &next
	}
	status.Instances, status.Skipped = s.source.summary()

	s.mu.Lock()
	defer s.mu.Unlock()
	status.Message = cmp.Or(s.troubles["run"], s.troubles["publish"], s.troubles["schedule"])
	switch {
	case control.Paused, status.Message == diskFull:
		status.State = "paused"
	case s.troubles["run"] != "":
		status.State = "waiting"
	case s.active != nil:
		status.State, status.Phase, status.Done, status.SecondsLeft = "running", s.progress.Phase, s.progress.Done, s.progress.Left.Seconds()
	case latest.Run == 0 || latest.State == store.Unfinished || control.WantedRun > latest.Run:
		status.State = "queued"
	}
	return status, nil
}
