package search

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

// closingMargin covers baselines that are slower for each pass than tuned configurations.
const closingMargin = 1.1

func (s *Study) timeIsUp() bool {
	// Early estimates of the speed are too rough to end the search on.
	const earliestPart = 4
	elapsed := s.clock.elapsed()
	return s.Time > 0 && elapsed >= s.Time/earliestPart && elapsed+s.clock.timeFor(closingMargin*s.closingWork(0)) >= s.Time
}

// closingWork estimates the work of choosing and scoring after that many more trials.
func (s *Study) closingWork(moreTrials int) (work float64) {
	for _, b := range s.searches {
		runs := b.runs + s.expectedRuns(b, moreTrials)
		closing := float64(runs) * (1/(usualSearch-0.1) - 1)
		if s.traits.Allowance.isUnlimited() {
			const contenders = 10 // of all stages together, about
			closing = closingShare*float64(counted(runs, b.budget)) + reachShare*float64(runs) + contenders*leastStageRuns + float64(s.ScoringRuns(b.budget, runs))
		}
		work += float64(b.budget) * closing
	}
	return work
}

// expectedRuns guesses the runs that a search gets out of more trials.
func (s *Study) expectedRuns(b *budgetSearch, moreTrials int) int {
	const batchesPerTrial = 1.2
	shares := 0.0
	for _, other := range s.searches {
		shares += other.share()
	}
	return int(float64(moreTrials) * b.share() / shares * batchesPerTrial * b.batchSize())
}

// metered counts a batch that has run.
func (s *Study) metered(stage string, batch Batch) {
	s.clock.add(float64(len(batch.Runs)) * float64(batch.Budget))
	switch stage {
	case SearchStage, ConvergenceStage:
	case ScoreStage, AblationStage:
		s.report("scoring")
	default:
		s.report("choosing")
	}
}
