package tuner

import (
	"math"
	"sync"
	"time"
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

// closingMargin covers baselines that are slower for each pass than tuned plans.
const closingMargin = 1.1

func (t *tuning) timeIsUp() bool {
	// Early estimates of the speed are too rough to end the search on.
	elapsed := t.clock.elapsed()
	return t.Time > 0 && elapsed >= t.Time/4 && elapsed+t.clock.timeFor(closingMargin*t.closingWork(0)) >= t.Time
}

// closingWork estimates the work of choosing and scoring after that many more trials.
func (t *tuning) closingWork(moreTrials int) (work float64) {
	for _, s := range t.searches {
		runs := s.runs + t.expectedRuns(s, moreTrials)
		// Choosing takes about 1.7 times the runs of the search. The test runs
		// cover the policy, two baselines, and up to six steps between.
		choosing := 1.7 * float64(min(max(runs, 15*leastClosingRuns), mostClosingRuns))
		work += float64(s.budget) * (choosing + float64(9*t.testSize(s.budget, runs)))
	}
	return work
}

// expectedRuns guesses the runs that a search gets out of more trials.
func (t *tuning) expectedRuns(s *search, moreTrials int) int {
	shares := 0.0
	for _, other := range t.searches {
		shares += other.share()
	}
	const meanShareOfSample = 0.5
	return int(float64(moreTrials) * s.share() / shares * meanShareOfSample * float64(s.sampleSize()))
}

func (t *tuning) report(phase string) {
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

// closing returns a measurer that reports its progress as the given phase.
func (t *tuning) closing(phase string) measurer {
	return measurer{t.Evaluator, func(work float64) {
		t.clock.add(work)
		t.report(phase)
	}}
}
