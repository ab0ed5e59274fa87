package daemon

import (
	"context"
	"errors"
	"fmt"

	"github.com/rcptune/rcptune/store"
)

// ErrConflict reports a request that does not fit the study's present state.
var ErrConflict = errors.New("not possible now")

// Start asks for a new run. It also ends a pause.
func (s *Study) Start(ctx context.Context) error {
	return s.change(ctx, func(control *store.Control, latest store.Run) error {
		if latest.State == store.Unfinished || s.activeRun() != nil {
			return fmt.Errorf("%w: a run is under way; resume or cancel it", ErrConflict)
		}
		control.Paused, control.WantedRun, control.Cause = false, latest.Run+1, "by hand"
		return nil
	})
}

// Pause stops the study, also across restarts, and keeps its finished trials.
func (s *Study) Pause(ctx context.Context) error {
	return s.change(ctx, func(control *store.Control, _ store.Run) error {
		control.Paused = true
		return s.interrupt(ctx)
	})
}

// Resume ends a pause.
func (s *Study) Resume(ctx context.Context) error {
	return s.change(ctx, func(control *store.Control, _ store.Run) error {
		control.Paused = false
		return nil
	})
}

// Cancel gives up the unfinished run, and any that was asked for. The current
// policy stays.
func (s *Study) Cancel(ctx context.Context) error {
	return s.changeRun(ctx, func(control *store.Control, latest store.Run) error {
		wanted := control.WantedRun > latest.Run
		control.WantedRun = 0
		switch {
		case latest.State == store.Unfinished:
			latest.State = store.Cancelled
			return s.daemon.Store.UpdateRun(ctx, latest)
		case !wanted:
			return fmt.Errorf("%w: there is no run to cancel", ErrConflict)
		}
		return nil
	})
}

// Finish makes the latest run end on the trials that it has, even if it was
// cancelled. It also ends a pause.
func (s *Study) Finish(ctx context.Context) error {
	if _, latest, err := s.stored(ctx); err != nil || latest.State == store.Unfinished && latest.Closing && s.activeRun() != nil {
		return err // an interruption would only make it begin its final race again
	}
	return s.changeRun(ctx, func(control *store.Control, latest store.Run) error {
		if latest.Run == 0 || latest.State == store.Finished {
			return fmt.Errorf("%w: there is no run to finish", ErrConflict)
		}
		control.Paused, latest.State, latest.Closing = false, store.Unfinished, true
		return s.daemon.Store.UpdateRun(ctx, latest)
	})
}

// changeRun is change, with the latest run stopped and locked.
func (s *Study) changeRun(ctx context.Context, edit func(*store.Control, store.Run) error) error {
	return s.change(ctx, func(control *store.Control, _ store.Run) error {
		if err := s.interrupt(ctx); err != nil {
			return err
		}
		_, release, err := s.daemon.Store.LockStudy(ctx, s.config.Name)
		if errors.Is(err, store.ErrLocked) {
			return fmt.Errorf("%w: another process is running the study", ErrConflict)
		} else if err != nil {
			return err
		}
		defer release()
		_, latest, err := s.stored(ctx) // the run may have finished meanwhile
		if err != nil {
			return err
		}
		return edit(control, latest)
	})
}

// Rollback makes an earlier version the current policy, and writes it out.
func (s *Study) Rollback(ctx context.Context, number int) (store.Version, error) {
	version, err := s.daemon.Store.Rollback(ctx, s.config.Name, number)
	if err != nil {
		return version, err
	}
	return version, s.publish(ctx)
}

// change edits the stored control while no run can start.
func (s *Study) change(ctx context.Context, edit func(*store.Control, store.Run) error) error {
	s.controlling.Lock()
	defer s.controlling.Unlock()
	defer s.nudge()
	control, latest, err := s.stored(ctx)
	if err != nil {
		return err
	}
	if err := edit(&control, latest); err != nil {
		return err
	}
	return s.daemon.Store.SaveControl(ctx, control)
}

func (s *Study) activeRun() *activeRun {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.active
}

func (s *Study) interrupt(ctx context.Context) error {
	if active := s.activeRun(); active != nil {
		active.interrupt()
		select {
		case <-active.ended:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}
