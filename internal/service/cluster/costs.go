package cluster

import (
	"cmp"
	"math"
	"math/bits"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/work"
)

// costs learns from finished jobs how long runs take, since a guess can be out by
// a factor of a hundred.
type costs struct {
	mu sync.Mutex
	// factors are the time taken over the time guessed, for projects whose sizes have
	// the same number of binary digits.
	factors map[int]float64
}

func sizeClass(activities int) int { return bits.Len(uint(activities)) }

func guess(activities, budget int) time.Duration { return work.TimeOf(activities, budget+2) }

// of estimates the time of one run.
func (c *costs) of(activities, budget int) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Duration(cmp.Or(c.factors[sizeClass(activities)], 1) * float64(guess(activities, budget)))
}

// learn takes the time that a job's runs, on projects of these sizes, took together.
func (c *costs) learn(sizes []int, budget int, took time.Duration) {
	var expected time.Duration
	classes := map[int]bool{}
	for _, size := range sizes {
		expected, classes[sizeClass(size)] = expected+c.of(size, budget), true
	}
	if took <= 0 || expected <= 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.factors == nil {
		c.factors = map[int]float64{}
	}
	for class := range classes {
		// Half the way, since runs that reach their lower bound end early.
		c.factors[class] = max(cmp.Or(c.factors[class], 1)*math.Sqrt(float64(took)/float64(expected)), 0.25)
	}
}
