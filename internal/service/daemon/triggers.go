package daemon

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/store"
)

// stored returns the study's control and its latest run, which is zero if there is none.
func (s *Study) stored(ctx context.Context) (store.Control, store.Run, error) {
	control, err := s.daemon.Store.Control(ctx, s.config.Name)
	if err != nil {
		return control, store.Run{}, err
	}
	latest, err := s.daemon.Store.Run(ctx, s.config.Name, 0)
	if errors.Is(err, store.ErrNotFound) {
		err = nil
	}
	return control, latest, err
}

// due returns the run to do now, or nil. It derives that from what is stored, so
// a crash can neither lose a run nor repeat one.
func (s *Study) due(ctx context.Context) (*studies.Request, error) {
	control, latest, err := s.stored(ctx)
	if err != nil || control.Paused {
		return nil, err
	}
	request := &studies.Request{Name: s.config.Name, Settings: s.config.Settings(), Trials: s.config.Trials, Time: s.config.Time, Out: s.config.Out, Retune: true}
	set := s.source.settled()
	if request.Task, err = s.source.scenario(); err != nil || s.config.Scenario != "" && set == nil {
		return nil, err
	}
	if request.Settings, err = request.Normalised(); err != nil {
		return nil, err
	}
	sameSettings := reflect.DeepEqual(request.Settings, latest.Settings)
	if latest.State == store.Unfinished && request.Task != nil {
		request.Cause = "changed scenario" // if it is unchanged, the run resumes
		return request, nil
	} else if latest.State == store.Unfinished && latest.Listed == 0 && (sameSettings || latest.Closing) {
		request.Settings = latest.Settings
		// The run keeps the instances that it began with.
		if set != nil {
			request.Bounds = set.Bounds
		}
		request.Instances, err = s.daemon.Store.Instances(ctx, latest.Name, latest.Run)
		return request, err
	}
	if set == nil {
		return nil, nil
	}
	request.Instances, request.Bounds, request.Start = set.Instances, set.Bounds, s.config.Start
	switch {
	case control.WantedRun > latest.Run:
		request.Cause = control.Cause
	case latest.Run == 0:
		request.Cause = "first run"
	case !sameSettings, request.Task != nil && !strings.HasPrefix(latest.Data, request.Task.Fingerprint()):
		request.Cause = "new settings"
	case !s.config.OnNewInstances, request.Task != nil && request.Task.HasData(latest.Data):
		return nil, nil
	case request.Task != nil:
		request.Cause = "new instances"
	default:
		if fresh, err := s.anyNew(ctx, set); !fresh || err != nil {
			return nil, err
		}
		request.Cause = "new instances"
	}
	if len(set.Instances) == 0 && request.Task == nil {
		return nil, errors.New("waiting for instances: there are none in the study's folders")
	}
	return request, nil
}

// anyNew tells whether a set has content that no run of the study has used.
func (s *Study) anyNew(ctx context.Context, set *instance.Set) (bool, error) {
	if set == s.known {
		return false, nil
	}
	members, err := s.daemon.Store.Members(ctx, s.config.Name, 0)
	used := map[string]bool{}
	for _, member := range members {
		used[member.Hash] = true
	}
	if err != nil || slices.ContainsFunc(set.Instances, func(in *instance.Instance) bool { return !used[in.Hash()] }) {
		return true, err
	}
	s.known = set
	return false, nil
}

// checkSchedule asks for a run if a cron time has passed. However many have, as
// after downtime, they ask for the same one.
func (s *Study) checkSchedule(ctx context.Context) error {
	if s.timetable == nil {
		return nil
	}
	s.controlling.Lock()
	defer s.controlling.Unlock()
	now := s.daemon.Now()
	control, err := s.daemon.Store.Control(ctx, s.config.Name)
	switch {
	case err != nil:
		return err
	case control.ScheduledAt.IsZero(), control.ScheduledAt.After(now.AddDate(0, 0, 2)):
		// The schedule is new, or the clock was far ahead: count from now.
	case s.timetable.Next(control.ScheduledAt).After(now):
		return nil
	default:
		_, latest, err := s.stored(ctx)
		if err != nil {
			return err
		}
		control.WantedRun, control.Cause = latest.Run+1, "schedule"
		defer s.nudge()
	}
	control.ScheduledAt = now.UTC()
	return s.daemon.Store.SaveControl(ctx, control)
}
