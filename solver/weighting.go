package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// chooser draws one of the current candidates.
type chooser struct {
	noise     *kernel.Noise
	pass      *Pass
	rule      Rule // RND if the draw ignores the values
	alpha     float64
	regret    kernel.Regret
	strict    bool // α = ∞
	uniform   bool // all candidates weigh the same
	byRegret  bool // the kernels' regret draw applies
	inRange   bool // the noise itself carries α
	avtOffset float64
	fit       kernel.Fit // of a parallel pass with a learned rule
	values    []float64
	scratch   []float32
}

func (c *chooser) start(pass *Pass, alpha float64, key uint64, horizon int) {
	isGreedy := math.IsInf(alpha, 1)
	c.pass = pass
	c.fit = kernel.Fit{}
	c.avtOffset = cmp.Or(pass.M, float64(horizon))
	c.uniform = pass.Rule == RND || alpha == 0 || pass.Weighting == RAS && !isGreedy
	c.strict = isGreedy && !c.uniform

	c.rule = pass.Rule
	c.alpha = alpha
	c.regret = kernel.Regret{Epsilon: 1}
	switch {
	case c.uniform:
		c.rule = RND
		c.alpha = 1
	case pass.Weighting == RBRS:
		c.regret.Epsilon = float32(pass.Epsilon)
	case pass.Weighting == MRBRS:
		c.regret.Delta = float32(pass.Delta)
	case !c.strict && (pass.Weighting == BRSC || pass.Weighting == BRSAVT):
		c.alpha = 1 // they have no α
	}

	c.inRange = c.alpha >= kernel.MinAlpha
	c.byRegret = c.uniform || c.strict || c.inRange && c.weighsRegrets()
	if c.inRange {
		c.noise.Start(key, c.alpha)
	} else {
		c.noise.Start(key, 1)
	}
}

func (c *chooser) weighsRegrets() bool { return c.pass.Weighting == RBRS || c.pass.Weighting == MRBRS }

// costs returns the priorities as the kernels' regret draw takes them, or
// nothing if it does not apply.
func (c *chooser) costs(p *priorities) []float32 {
	switch {
	case c.strict:
		return p.strictCosts
	case c.byRegret:
		return p.costs
	}
	return nil
}

// fixed draws by values that do not change during the pass.
func (c *chooser) fixed(candidates []int32, p *priorities) int {
	if costOf := c.costs(p); len(costOf) > 0 {
		costs := c.scratch[:len(candidates)]
		for i, j := range candidates {
			costs[i] = costOf[j]
		}
		return c.noise.DrawRegret(costs, c.regret)
	}
	values := c.values[:len(candidates)]
	for i, j := range candidates {
		values[i] = p.values[j]
	}
	return c.general(candidates, values, p.prefersMax)
}

// dynamic draws by the values of a min rule, which lie within ±limit. It may
// overwrite them.
func (c *chooser) dynamic(candidates []int32, values []float64, limit int) int {
	if !c.byRegret || c.strict || 2*limit >= kernel.MaxCost {
		return c.general(candidates, values, false)
	}
	costs := c.scratch[:len(values)]
	for i, value := range values {
		costs[i] = float32(value + float64(limit))
	}
	return c.noise.DrawRegret(costs, c.regret)
}

// general draws by any values and weighting. It overwrites the values.
func (c *chooser) general(candidates []int32, values []float64, prefersMax bool) int {
	if c.strict {
		return bestOf(candidates, values, prefersMax)
	}
	c.toBases(values, prefersMax)
	bases := c.scratch[:len(values)]
	top := slices.Max(values)
	for i, base := range values {
		switch {
		case top == 0:
			bases[i] = 1
		case c.inRange:
			bases[i] = float32(base / top)
		default:
			bases[i] = float32(math.Pow(base/top, c.alpha))
		}
	}
	return c.noise.Draw(bases)
}

// bestOf returns the index of the best value. Of equals, the lowest activity wins.
func bestOf(candidates []int32, values []float64, prefersMax bool) (best int) {
	for i, value := range values {
		isBetter := (value > values[best]) == prefersMax
		if value == values[best] {
			isBetter = candidates[i] < candidates[best]
		}
		if isBetter {
			best = i
		}
	}
	return best
}

// toBases replaces rule values with the numbers whose α-th powers are the weights.
func (c *chooser) toBases(z []float64, prefersMax bool) {
	if c.weighsRegrets() {
		c.toRegrets(z, prefersMax)
	} else {
		c.toBiases(z, prefersMax)
	}
}

func (c *chooser) toRegrets(z []float64, prefersMax bool) {
	low, high := slices.Min(z), slices.Max(z)
	for i, value := range z {
		if prefersMax {
			z[i] = value - low
		} else {
			z[i] = high - value
		}
	}
	if c.pass.Weighting == RBRS {
		raise(z, c.pass.Epsilon)
	} else {
		raise(z, cmp.Or(leastPositive(z)/c.pass.Delta, 1))
	}
}

func (c *chooser) toBiases(z []float64, prefersMax bool) {
	const nbrsDelta = 10
	low, high := slices.Min(z), slices.Max(z)
	if low < 0 {
		raise(z, -low)
		high -= low
		low = 0
	}
	for i, value := range z {
		switch {
		case prefersMax:
		case c.pass.Weighting == BRSC:
			z[i] = 1 / (value + 1)
		case c.pass.Weighting == BRSAVT:
			z[i] = max(c.avtOffset-value, 0)
		default:
			z[i] = high - value + low
		}
	}
	if c.pass.Weighting == NBRS && low == 0 {
		raise(z, cmp.Or(leastPositive(z)/nbrsDelta, 1))
	}
}

func raise(values []float64, by float64) {
	for i := range values {
		values[i] += by
	}
}

// leastPositive returns 0 if no value is positive.
func leastPositive(values []float64) float64 {
	least := 0.0
	for _, value := range values {
		if value > 0 && (least == 0 || value < least) {
			least = value
		}
	}
	return least
}
