package search

import (
	"math"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/search/history"
)

// clock measures a study's time and speed. Work is counted in budgeted passes.
type clock struct {
	mu        sync.Mutex
	began     time.Time
	workBegan time.Time
	earlier   time.Duration // spent before this process resumed the study
	work      float64       // so far, that of the replayed trials too
	target    float64       // the work at which the study ends; 0 while searching

	reporting sync.Mutex
}

func (c *clock) add(work float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.work += work
}

// resume takes a replayed trial. The speed of the earlier process then counts, and the time of the replay does not.
func (c *clock) resume(elapsed time.Duration, work float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.earlier = max(c.earlier, elapsed)
	c.work += work
	c.workBegan = time.Now()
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
	return time.Duration(min(work/c.work*float64(c.earlier+time.Since(c.workBegan)), math.MaxInt64/4))
}

func (c *clock) remainingWork() float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return max(0, c.target-c.work)
}

// finalMargin covers baselines that are slower for each pass than tuned configurations.
const finalMargin = 1.1

func (s *Study) timeIsUp() bool {
	// Early estimates of the speed are too rough to end the search on.
	const earliestPart = 4
	elapsed := s.clock.elapsed()
	return s.Time > 0 && elapsed >= s.Time/earliestPart && elapsed+s.finalTime(elapsed) >= s.Time
}

// finalTime estimates how long choosing and scoring would take, if the search ended now.
func (s *Study) finalTime(elapsed time.Duration) time.Duration {
	if a := s.account; !a.IsUnlimited() && a.Spent > 0 {
		return time.Duration(float64(elapsed) * s.reserveSoFar() / a.Spent)
	}
	return s.clock.timeFor(finalMargin * s.finalWork(0))
}

// finalWork estimates the work of choosing and scoring after that many more trials.
func (s *Study) finalWork(moreTrials int) (work float64) {
	for _, b := range s.searches {
		runs := b.runs + s.expectedRuns(b, moreTrials)
		later := b.finalRuns(runs)
		if s.account.IsUnlimited() && s.LaterRuns != nil {
			later += s.LaterRuns(b.budget, runs)
		}
		work += float64(b.budget) * float64(later)
	}
	return work
}

// expectedRuns guesses the runs that a search gets out of more trials.
func (s *Study) expectedRuns(b *budgetSearch, moreTrials int) int {
	const blocksPerTrial = 1.2
	own := moreTrials / len(s.searches)
	halfway := (b.opened + own/2) / len(b.clusters)
	return int(float64(own) * blocksPerTrial * float64(s.Target.BlockSize(b.budget, halfway)))
}

// meter returns what counts a stage's runs as they are made.
func (s *Study) meter(stage string, budget int) func(runs int) {
	return func(runs int) {
		s.clock.add(float64(runs) * float64(budget))
		switch stage {
		case history.SearchStage, history.ConvergenceStage:
		case history.ScoreStage, history.AblationStage, history.AlphaStage:
			s.report("scoring")
		default:
			s.report("choosing")
		}
	}
}
