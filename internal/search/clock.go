package search

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/work"
)

// clock measures a study's time and speed. Work is counted in budgeted passes.
type clock struct {
	mu        sync.Mutex
	began     time.Time
	workBegan time.Time
	earlier   time.Duration // spent before this process resumed the study
	work      float64       // done in this process
	target    float64       // the work at which the study ends; 0 while searching

	reporting sync.Mutex
}

func (c *clock) add(work float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.work += work
}

func (c *clock) resume(elapsed time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.earlier = max(c.earlier, elapsed)
}

func (c *clock) searchEnded(remaining float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.target = c.work + remaining
}

func (c *clock) elapsed() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.earlier + time.Since(c.began)
}

// timeFor estimates how long some work takes, or returns 0 if none is done yet.
func (c *clock) timeFor(work float64) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.work == 0 {
		return 0
	}
	return time.Duration(min(work/c.work*float64(time.Since(c.workBegan)), math.MaxInt64/4))
}

func (c *clock) remainingWork() float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return max(0, c.target-c.work)
}

// closingMargin covers baselines that are slower for each pass than tuned configurations.
const closingMargin = 1.1

func (t *Search) timeIsUp() bool {
	// Early estimates of the speed are too rough to end the search on.
	elapsed := t.clock.elapsed()
	return t.Time > 0 && elapsed >= t.Time/4 && elapsed+t.clock.timeFor(closingMargin*t.closingWork(0)) >= t.Time
}

// closingWork estimates the work of choosing and scoring after that many more trials.
func (t *Search) closingWork(moreTrials int) (work float64) {
	for _, s := range t.searches {
		runs := s.runs + t.expectedRuns(s, moreTrials)
		choosing := closingShare*float64(counted(runs, s.budget)) + 10*leastStageRuns
		work += float64(s.budget) * (choosing + float64(t.ScoringRuns(s.budget, runs)))
	}
	return work
}

// expectedRuns guesses the runs that a search gets out of more trials.
func (t *Search) expectedRuns(s *budgetSearch, moreTrials int) int {
	shares := 0.0
	for _, other := range t.searches {
		shares += other.share()
	}
	const batchesPerTrial = 1.2
	return int(float64(moreTrials) * s.share() / shares * batchesPerTrial * s.batchSize())
}

func (t *Search) report(phase string) {
	if t.Progress == nil {
		return
	}
	t.clock.reporting.Lock()
	defer t.clock.reporting.Unlock()
	work := t.clock.remainingWork()
	if phase == "searching" {
		more := max(0, t.Trials-t.trials)
		work = t.closingWork(more)
		for _, s := range t.searches {
			work += float64(s.budget) * float64(t.expectedRuns(s, more))
		}
	}
	elapsed, left := t.clock.elapsed(), t.clock.timeFor(work)
	if limit := max(0, t.Time-elapsed); phase == "searching" && t.Time > 0 && (t.Trials == 0 || limit < left) {
		left = limit
	}
	progress := Progress{Phase: phase, Trials: t.trials, Left: left}
	if left > 0 || phase != "searching" {
		progress.Done = float64(elapsed) / float64(elapsed+left)
	}
	t.Progress(progress)
}

// Metered makes algorithms count towards the study's progress, as the given phase.
func (t *Search) Metered(phase string, algorithms ...Algorithm) (list []Algorithm) {
	for _, algorithm := range algorithms {
		list = append(list, metered{algorithm, func(work float64) {
			t.clock.add(work)
			t.report(phase)
		}})
	}
	return list
}

// metered tells done of the budget that an algorithm's runs had.
type metered struct {
	Algorithm
	done func(work float64)
}

func (m metered) Run(ctx context.Context, batch Batch) ([]Outcome, error) {
	outcomes, err := m.Algorithm.Run(ctx, batch)
	ran := 0
	for _, outcome := range outcomes {
		if outcome.Work > 0 {
			ran++
		}
	}
	m.done(float64(ran) * float64(batch.Budget))
	return outcomes, err
}

// announce reports a phase of unknown length until it is stopped.
func (t *Search) announce(ctx context.Context, phase string) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var announcing sync.WaitGroup
	announcing.Go(func() {
		for ; t.Progress != nil && ctx.Err() == nil; work.Wait(ctx, time.Second, nil) {
			t.Progress(Progress{Phase: phase})
		}
	})
	return func() {
		cancel()
		announcing.Wait()
	}
}
