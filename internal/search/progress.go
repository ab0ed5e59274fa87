package search

import (
	"context"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/work"
)

// Progress reports how far a study is.
type Progress struct {
	Phase  string
	Trials int
	Done   float64
	Left   time.Duration
}

// report may be called from any goroutine after the search, when nothing that it reads still changes.
func (s *Study) report(phase string) {
	if s.Progress == nil {
		return
	}
	s.clock.reporting.Lock()
	defer s.clock.reporting.Unlock()
	left := s.clock.timeFor(s.clock.remainingWork())
	if phase == "searching" {
		left = s.timeLeft()
	}
	progress := Progress{Phase: phase, Trials: s.trials, Left: left}
	if elapsed := s.clock.elapsed(); left > 0 || phase != "searching" {
		progress.Done = float64(elapsed) / float64(elapsed+left)
	}
	s.Progress(progress)
}

// timeLeft goes by whichever limit will end the search first.
func (s *Study) timeLeft() (left time.Duration) {
	isKnown := false
	consider := func(estimate time.Duration) {
		if !isKnown || estimate < left {
			left, isKnown = estimate, true
		}
	}
	if s.Trials > 0 {
		more := max(0, s.Trials-s.trials)
		remaining := s.finalWork(more)
		for _, b := range s.searches {
			remaining += float64(b.budget) * float64(s.expectedRuns(b, more))
		}
		consider(s.clock.timeFor(remaining))
	}
	if s.Time > 0 {
		consider(max(0, s.Time-s.clock.elapsed()))
	}
	if s.account.Spent > 0 && !s.account.IsOpenEnded() {
		consider(s.clock.timeFor(s.account.Left() / s.account.Mean()))
	}
	return left
}

// announce reports a phase of unknown length until it is stopped.
func (s *Study) announce(ctx context.Context, phase string) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var announcing sync.WaitGroup
	announcing.Go(func() {
		for ; s.Progress != nil && ctx.Err() == nil; work.Wait(ctx, time.Second, nil) {
			s.Progress(Progress{Phase: phase})
		}
	})
	return func() {
		cancel()
		announcing.Wait()
	}
}
