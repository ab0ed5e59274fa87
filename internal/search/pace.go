package search

import "math"

// Pace says how freely a study can spend a target's runs.
type Pace struct {
	// firstBatch is the number of runs in an early trial at a budget of 1,000. If it is 1 it
	// stays so, and each run is stored. Larger batches grow, and only their trials are stored.
	firstBatch int
	// raceBatches are those of a whole race of the search, which doubles its sample up to that.
	raceBatches int
	// halvings is the number of rounds of the closing race.
	halvings int
	// leastClass is the fewest training instances that a class can rest on.
	leastClass int
}

var (
	// Cheap suits a target with millions of runs, each of which says little.
	Cheap = Pace{firstBatch: 8, raceBatches: 16, halvings: 1, leastClass: 12}
	// Dear suits a target with hundreds or thousands of runs.
	Dear = Pace{firstBatch: 1, raceBatches: 8, halvings: 3, leastClass: 4}
)

func (p Pace) runsSingly() bool { return p.firstBatch == 1 }

// batchSize is the number of runs in a probe. It grows with the epoch, as the configurations
// come closer, and shrinks with the cost of a run.
func (p Pace) batchSize(budget, epoch int) float64 {
	const (
		growth                     = 1.45 // for each epoch
		lastGrowth                 = 30   // epochs
		largest                    = 2048
		usualBudget                = 1000
		leastFactor, largestFactor = 0.4, 20
	)
	if p.runsSingly() {
		return 1
	}
	size := float64(p.firstBatch) * min(max(math.Sqrt(usualBudget/float64(budget)), leastFactor), largestFactor)
	for range min(epoch, lastGrowth) {
		size *= growth
	}
	return min(size, largest)
}

// lag is how many trials may be under way when the one with a number is proposed.
//
// A trial waits for the result of the one that many before it, whichever ends first, so that a
// seed gives one result. Batches take about equally long. Single runs can differ a hundredfold,
// and a slow one would idle the workers. So there the lag grows, as far as the proposer can
// do without the latest results: up to a third of them, if the study is wide.
func (p Pace) lag(width, number int) int {
	const (
		wide         = 16 // from which on a third of the results is awaited
		slowestRun   = 30 // in mean runs: the longest that a lag is made to cover
		mostOverlap  = 4  // at the start, in runs for each worker
		awaitedOneIn = 3
	)
	if !p.runsSingly() {
		return width
	}
	if number <= 1 {
		return 1 // a broken program is found out at once
	}
	narrowness := float64(min(width, wide)) / wide
	first := max(float64(width), mostOverlap*narrowness*float64(width))
	last := slowestRun * narrowness * float64(width)
	return int(max(first, min(narrowness*float64(number)/awaitedOneIn, last)))
}
