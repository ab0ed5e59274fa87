package kernel

import (
	"math"
	"math/bits"
	"slices"
)

// Padding is the spare capacity that vector loops need behind a slice.
const Padding = 16

// MaxCost bounds the costs of a regret draw: float32 holds every integer below it.
const MaxCost = 1 << 24

// MaxAdjustment bounds what the parallel kernel may add to a cost at a decision:
// about the longest duration for WCS, and twice the offset of a Fit.
const MaxAdjustment = 1 << 13

// Regret sets the offset of a regret draw: the least positive regret divided by
// Delta if that is positive (1 if there is none), and Epsilon otherwise.
type Regret struct{ Epsilon, Delta float32 }

// Draw returns index i with probability proportional to bases[i]^α.
func (n *Noise) Draw(bases []float32) int {
	if n.power.steep() {
		top := slices.Max(bases)
		return n.drawSteep(len(bases), func(i int) (float32, float32) { return top - bases[i], bases[i] })
	}
	factors, mask := n.take(len(bases)), slotMask(len(bases))
	var best uint32
	for i, base := range bases {
		best = max(best, math.Float32bits(base*factors[i])&^mask|uint32(i))
	}
	return int(best & mask)
}

// drawSteep takes each candidate's base, and how far that is behind the largest.
// Its shortfall, largest − base × factor, keeps its precision however near to 1
// the factor is.
func (n *Noise) drawSteep(count int, candidate func(i int) (behind, base float32)) int {
	mask, best := slotMask(count), uint32(math.MaxUint32)
	for i, lessOne := range n.take(count) {
		behind, base := candidate(i)
		best = min(best, math.Float32bits(behind-float32(base*lessOne))&^mask|uint32(i))
	}
	return int(best & mask)
}

// DrawRegret is Draw with the bases max(costs) − costs[i] + ε. Costs are from 0
// to MaxCost, have Padding behind them, and may be overwritten.
func (n *Noise) DrawRegret(costs []float32, regret Regret) int {
	if len(costs) == 1 {
		n.next++
		return 0
	}
	return n.drawRegret(costs, regret)
}

func (n *Noise) drawRegretGeneric(costs []float32, regret Regret) int {
	// Non-negative floats order as their bits do, and integers compare without branches.
	var highest, second uint32
	for _, cost := range costs {
		highest = max(highest, math.Float32bits(cost))
	}
	top, epsilon := math.Float32frombits(highest), regret.Epsilon
	if regret.Delta > 0 {
		epsilon = 1
		for _, cost := range costs {
			if cost < top {
				second = max(second, math.Float32bits(cost))
				epsilon = (top - math.Float32frombits(second)) / regret.Delta
			}
		}
	}
	if n.power.steep() {
		least := slices.Min(costs)
		return n.drawSteep(len(costs), func(i int) (float32, float32) { return costs[i] - least, top - costs[i] + epsilon })
	}
	for i, cost := range costs {
		costs[i] = top - cost + epsilon
	}
	return n.Draw(costs)
}

// slotMask covers the low bits of a product that give way to the candidate's
// index, so that one maximum finds both.
func slotMask(candidates int) uint32 { return 1<<bits.Len(uint(candidates)|7) - 1 }
