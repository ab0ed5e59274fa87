package daemon

import (
	"context"
	"log/slog"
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
	published  time.Time // of the version in the files

	// toldOfFailure is the last tuning whose failure on_finish has had. The study tries again and again.
	toldOfFailure int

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
		s.note(ctx, "run", err)
		switch {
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

const (
	diskFull     = "paused because the disk is full; the study goes on by itself once there is room"
	databaseAway = "the database is out of reach; the study goes on by itself once it is back"
)

// note records how a task went, and logs it only when that changes.
func (s *Study) note(ctx context.Context, task string, err error) {
	if ctx.Err() != nil {
		return
	}
	message := ""
	switch {
	case outage.IsDiskFull(err):
		message = diskFull
	case outage.IsPassing(err):
		message = databaseAway
	case err != nil:
		message = err.Error()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch before := s.troubles[task]; {
	case message == before:
	case message == databaseAway, message == "" && before == databaseAway: // the cluster's node logs that once for all
	case message != "":
		s.log.Warn(message, "task", task)
	default:
		s.log.Info("recovered", "task", task)
	}
	s.troubles[task] = message
}

// runIfDue runs the study if it has an unfinished run, or a cause for a new one.
func (s *Study) runIfDue(ctx context.Context) (ran bool, err error) {
	running, interrupt := context.WithCancel(ctx)
	defer interrupt()
	active := &activeRun{interrupt, make(chan struct{})}
	request, err := s.claim(running, active)
	if request == nil || err != nil {
		return false, err
	}
	run, err := s.tune(running, *request)
	isInterrupted := err != nil && running.Err() != nil
	s.release(active)
	if isInterrupted {
		return true, nil
	}
	s.tell(ctx, run, err)
	return true, err
}

func (s *Study) release(active *activeRun) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.active = nil
	close(active.ended)
}

// tune makes one tuning, and writes its files. The run is zero if it has not even begun.
func (s *Study) tune(ctx context.Context, request studies.Request) (run store.Run, _ error) {
	if warning := studies.Foreign(ctx, s.daemon.Store, s.config.Name, s.config.Out); warning != "" {
		s.log.Warn(warning)
	}
	announced := false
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
	version, err := s.daemon.Run(ctx, request)
	if err != nil {
		return run, err
	}
	s.log.Info("run finished", "run", version.Run, "version", version.Version, "decision", version.Decision)
	s.note(ctx, "publish", s.publish(ctx))
	if kept := s.config.KeepTunings; kept != nil {
		s.note(ctx, "keep_tunings", s.daemon.Store.DropOldTrials(ctx, s.config.Name, *kept))
	}
	return run, nil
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
