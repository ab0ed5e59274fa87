package daemon

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"sync"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/service/config"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// Study is one configured study. A single goroutine runs it, so its runs never overlap.
type Study struct {
	daemon    *Daemon
	config    config.Study
	timetable cron.Schedule // nil without a schedule
	source    *source
	log       *slog.Logger
	wake      chan struct{}
	cancel    context.CancelFunc
	running   sync.WaitGroup

	// controlling orders changes to the stored control, and the start of a run.
	controlling sync.Mutex
	known       studies.Subject // the last found to hold nothing new

	uploading  sync.Mutex
	publishing sync.Mutex
	published  int // the version in the policy file

	mu       sync.Mutex
	active   *activeRun
	progress tuner.Progress
	troubles map[string]string // by task, while it keeps failing
}

type activeRun struct {
	interrupt context.CancelFunc
	ended     chan struct{}
}

func (d *Daemon) newStudy(settings config.Study, c *config.Config) (*Study, error) {
	timetable, err := settings.Timetable()
	s := &Study{daemon: d, config: settings, timetable: timetable, log: d.Log.With("study", settings.Name), wake: make(chan struct{}, 1), troubles: map[string]string{}}
	s.source = newSource(d.Runner, settings, c, s.log, s.nudge)
	return s, err
}

func (s *Study) start(ctx context.Context) {
	ctx, s.cancel = context.WithCancel(ctx)
	s.running.Go(func() { s.source.watch(ctx) })
	s.running.Go(func() { s.work(ctx) })
	s.running.Go(func() {
		for ctx.Err() == nil {
			s.note(ctx, "schedule", s.checkSchedule(ctx))
			s.note(ctx, "publish", s.publish(ctx))
			work.Wait(ctx, s.daemon.Tick, nil)
		}
	})
}

func (s *Study) stop() {
	s.cancel()
	s.running.Wait()
}

func (s *Study) nudge() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// After a failure the study waits ever longer, so that a full disk is not hammered.
const (
	firstPause   = time.Second
	longestPause = 15 * time.Second
)

func (s *Study) work(ctx context.Context) {
	for pause := firstPause; ctx.Err() == nil; {
		ran, err := s.runIfDue(ctx)
		switch s.note(ctx, "run", err); {
		case err != nil:
			work.Wait(ctx, pause, s.wake)
			pause = min(2*pause, longestPause)
		case ran:
			pause = firstPause
		default:
			work.Wait(ctx, longestPause, s.wake) // the command line may have changed the study
		}
	}
}

const diskFull = "paused because the disk is full; the study goes on by itself once there is room"

// note records how a task went, and logs it only when that changes.
func (s *Study) note(ctx context.Context, task string, err error) {
	if ctx.Err() != nil {
		return
	}
	message := ""
	if outage.IsDiskFull(err) {
		message = diskFull
	} else if err != nil {
		message = err.Error()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if message != s.troubles[task] && message != "" {
		s.log.Warn(message, "task", task)
	} else if message != s.troubles[task] {
		s.log.Info("recovered", "task", task)
	}
	s.troubles[task] = message
}

// runIfDue runs the study if it has an unfinished run, or a cause for a new one.
func (s *Study) runIfDue(ctx context.Context) (ran bool, err error) {
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	active := &activeRun{interrupt, make(chan struct{})}
	request, err := s.claim(ctx, active)
	if request == nil || err != nil {
		return false, err
	}
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.active = nil
		close(active.ended)
	}()
	if warning := studies.Foreign(ctx, s.daemon.Store, s.config.Name, s.config.Out); warning != "" {
		s.log.Warn(warning)
	}
	announced := false
	var run store.Run
	request.Warn = func(message string) { s.log.Warn(message) }
	request.Opened = func(opened store.Run) { run = opened }
	request.Progress = func(p tuner.Progress) {
		// Only a new trial proves that the trouble is over.
		if !announced && p.Trials > run.Trials {
			announced = true
			s.note(ctx, "run", nil)
			s.log.Info("tuning", "run", run.Run, "cause", run.Cause, "instances", request.Subject.Size(), "resumed_trials", run.Trials)
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.progress = p
	}
	version, err := s.daemon.Run(ctx, *request)
	if ctx.Err() != nil {
		return true, nil
	} else if err != nil {
		return true, err
	}
	s.log.Info("run finished", "run", version.Run, "version", version.Version, "decision", version.Decision)
	s.note(ctx, "publish", s.publish(ctx))
	return true, nil
}

// claim marks the study as running, if a run is due.
func (s *Study) claim(ctx context.Context, active *activeRun) (*studies.Request, error) {
	s.controlling.Lock()
	defer s.controlling.Unlock()
	request, err := s.due(ctx)
	if request != nil && err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.active, s.progress = active, tuner.Progress{Phase: "starting"}
	}
	return request, err
}

// publish brings the policy file up to the current version. It also repairs a
// crash between storing and writing, and follows a rollback from the command line.
func (s *Study) publish(ctx context.Context) error {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	current, err := s.daemon.Store.Version(ctx, s.config.Name, 0)
	if errors.Is(err, store.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	if _, err := os.Stat(s.config.Out); err == nil && current.Version == s.published {
		return nil
	}
	if present, _ := os.ReadFile(s.config.Out); string(present) != current.File {
		warn := func(message string) { s.log.Warn(message) }
		if err := studies.Replace(ctx, s.daemon.Store, s.config.Out, current, warn); err != nil {
			return err
		}
		s.log.Info("policy written", "version", current.Version, "file", s.config.Out)
	}
	s.published = current.Version
	return nil
}
