package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/search/surrogate"
)

// climber descends a surface by changing one or two parameters at a time.
type climber struct {
	*fit
	rng     *rand.Rand
	surface surrogate.Surface
	tried   func(space.Params) bool
	held    int // a dimension that must not change, or none

	point   space.Point // with a coordinate for inactive parameters too
	located space.Point // with NaN for those; nil until it has moved
	params  space.Params
	value   float64
}

const none = -1

// These were set on the guiding targets of tools/benchmark, where none of them is critical.
const (
	// boldness widens the posterior, since a regression that ignores its own misfit is too sure.
	boldness = 1.5
	// branchShare of the proposals are made to take another value of a choice.
	branchShare = 0.2
	// climbSteps find a surface's valley. Its very bottom is not worth the time.
	climbSteps = 60
	// jitterSize is a share of each range.
	jitterSize = 0.03
)

func (f *fit) propose(rng *rand.Rand, tried func(space.Params) bool, probes float64) space.Params {
	c := f.newClimber(rng, f.Draw(rng, boldness), tried)
	c.beginAmong(f.ranked)
	if rng.Float64() < branchShare {
		c.switchBranch()
	}
	c.resetLeftOut()
	c.climb(climbSteps)
	c.probeLeftOut(probes)
	c.jitter()
	return c.params
}

func (f *fit) newClimber(rng *rand.Rand, surface surrogate.Surface, tried func(space.Params) bool) *climber {
	return &climber{fit: f, rng: rng, surface: surface, tried: tried, held: none, value: math.Inf(1)}
}

// beginAmong starts at whichever of a few rows the surface rates best. The higher ranks are likelier.
func (c *climber) beginAmong(rows []proposer.Row) {
	const looks = 12
	best, least := rows[0], math.Inf(1)
	for range looks {
		r := rows[int(math.Pow(c.rng.Float64(), 3)*float64(len(rows)))]
		if value := c.surface(r.Point); value < least {
			best, least = r, value
		}
	}
	c.begin(best)
}

func (c *climber) begin(r proposer.Row) {
	c.point = r.Point.Filled(c.space.Random(c.rng))
	c.located = nil
	c.params = r.Params
	c.value = math.Inf(1) // so that any new neighbour is taken
}

// switchBranch holds one choice that matters at another value, and begins again at the best
// rows that have it.
func (c *climber) switchBranch() {
	weights := slices.Clone(c.Relevance)
	for i, d := range c.space.Dimensions {
		if len(d.Choices) < 2 || c.params[d.Name] == nil {
			weights[i] = 0
		}
	}
	i := pick(c.rng, weights)
	if i == none {
		return
	}
	count := len(c.space.Dimensions[i].Choices)
	other := float64((int(c.point[i]) + 1 + c.rng.IntN(count-1)) % count)
	c.held = i
	branch := slices.DeleteFunc(slices.Clone(c.ranked), func(r proposer.Row) bool { return r.Point[i] != other })
	if len(branch) > 0 && c.rng.IntN(2) == 0 {
		c.beginAmong(branch)
	}
	c.point[i] = other
}

// pick draws an index by weight, or returns none if all are zero.
func pick(rng *rand.Rand, weights []float64) int {
	chosen, total := none, 0.0
	for i, weight := range weights {
		total += weight
		if weight > 0 && rng.Float64()*total < weight {
			chosen = i
		}
	}
	return chosen
}

func (c *climber) climb(steps int) {
	// Parameters that seem idle still get some of the steps, in case they are not.
	weights := make([]float64, len(c.point))
	for i, d := range c.space.Dimensions {
		if !d.Fixed() && i != c.held {
			weights[i] = c.Relevance[i] + 0.5/float64(len(weights))
		}
	}
	for range steps {
		next, changesParent := slices.Clone(c.point), false
		for range 1 + c.rng.IntN(2) {
			if i := pick(c.rng, weights); i != none {
				next[i] = c.step(c.space.Dimensions[i], next[i])
				changesParent = changesParent || c.space.Dimensions[i].IsParent
			}
		}
		if changesParent || c.seemsBetter(next) {
			c.consider(next, 0)
		}
	}
}

// seemsBetter spares most steps the dear work of making a configuration. It takes the same parameters to be active.
func (c *climber) seemsBetter(point space.Point) bool {
	if c.located == nil {
		return true
	}
	located := slices.Clone(point)
	for i, x := range c.located {
		if math.IsNaN(x) {
			located[i] = x
		}
	}
	return c.rate(located) < c.value
}

func (c *climber) rate(located space.Point) float64 { return c.surface(located) + c.prior(located) }

func (c *climber) step(d space.Dimension, from float64) float64 {
	const (
		leapShare                 = 0.15
		shortestStep, longestStep = 0.02, 0.3
	)
	if d.Choices != nil || c.rng.Float64() < leapShare {
		return d.Random(c.rng)
	}
	size := shortestStep * math.Pow(longestStep/shortestStep, c.rng.Float64())
	return reflect(from + size*c.rng.NormFloat64())
}

// reflect folds a coordinate back into its range. Clamping would heap proposals on the edges.
func reflect(x float64) float64 { return math.Abs(x - 2*math.Round(x/2)) }

// consider moves to a point if it is allowed, new and safe, and at most slack worse.
func (c *climber) consider(point space.Point, slack float64) {
	params, allowed := c.space.At(point)
	if !allowed {
		return
	}
	located := c.space.Locate(params)
	value := c.rate(located)
	if value <= c.value+slack && c.risk.isSafe(located) && !c.tried(params) {
		c.point = located.Filled(point)
		c.located = located
		c.params = params
		c.value = value
	}
}

// jitter blurs a proposal a little, so that the runs near the optimum still show its slopes.
func (c *climber) jitter() {
	next := slices.Clone(c.point)
	for i, d := range c.space.Dimensions {
		if d.Choices == nil {
			next[i] = reflect(next[i] + jitterSize*c.rng.NormFloat64())
		}
	}
	c.consider(next, c.Noise())
}
