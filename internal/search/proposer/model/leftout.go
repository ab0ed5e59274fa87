package model

import (
	"math"
	"slices"
)

// resetLeftOut gives the parameters that have no curve the start's values, unless the surface
// objects. Otherwise they would drift at random, and a solver's defaults are better than that.
func (c *climber) resetLeftOut() {
	if c.LeftOut == nil {
		return
	}
	next := slices.Clone(c.point)
	for _, i := range c.LeftOut {
		if i != c.held && !math.IsNaN(c.start[i]) {
			next[i] = c.start[i]
		}
	}
	c.consider(next, 0)
}

// probeCount is how many of them a proposal changes, on average.
func (m *model) probeCount() float64 {
	const freelyProbed = 15
	if m.Timid {
		return timidlyChanged
	}
	return freelyProbed
}

// probeLeftOut draws some of them at random, so that one which matters can still earn a curve.
func (c *climber) probeLeftOut(count float64) {
	const largestShare = 0.15
	if c.LeftOut == nil {
		return
	}
	share := min(count/float64(len(c.LeftOut)), largestShare)
	next := slices.Clone(c.point)
	for _, i := range c.LeftOut {
		if c.rng.Float64() < share {
			next[i] = c.space.Dimensions[i].Random(c.rng)
		}
	}
	c.consider(next, math.Inf(1))
}
