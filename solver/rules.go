package solver

import (
	"math/bits"
	"slices"

	"github.com/rcptune/rcptune/internal/dag"
	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// priorities are the values that a rule gives to the activities before a pass.
type priorities struct {
	values     []float64
	prefersMax bool
	top        float64 // the largest value
	// costs have the same regrets, as the kernels take them: the least is best,
	// and none is negative. They are empty if float32 cannot hold them.
	costs []float32
	// strictCosts break ties by a fraction, in favour of the lowest activity
	// number. They are empty if the costs are not whole, or leave no room for it.
	strictCosts []float32
}

// fixedRules holds the priorities of one direction.
type fixedRules struct{ lst, lft, est, eft, spt, lpt, mts, grpw, red, rnd priorities }

func (f *fixedRules) rule(rule Rule) *priorities {
	switch rule {
	case LFT:
		return &f.lft
	case EST:
		return &f.est
	case EFT:
		return &f.eft
	case SPT:
		return &f.spt
	case LPT:
		return &f.lpt
	case MTS:
		return &f.mts
	case GRPW:
		return &f.grpw
	case RED:
		return &f.red
	case RND:
		return &f.rnd
	default: // SLK, WCS, ACS and IRSM adjust the latest start at each decision
		return &f.lst
	}
}

// evaluateRules evaluates the rules on one direction's network. Heads are the
// earliest starts, and tails the time that must follow each finish.
func evaluateRules(graph dag.Graph, durations []int, shares []float64, heads, tails []int, length int) fixedRules {
	var rules fixedRules
	define := func(rule Rule, prefersMax bool, value func(j int) float64) {
		p := rules.rule(rule)
		p.values = make([]float64, len(graph))
		p.prefersMax = prefersMax
		for j := range graph {
			p.values[j] = value(j)
		}
		p.deriveCosts(true)
	}
	descendants, _ := graph.Reach()
	define(LST, false, func(j int) float64 { return float64(length - tails[j] - durations[j]) })
	define(LFT, false, func(j int) float64 { return float64(length - tails[j]) })
	define(EST, false, func(j int) float64 { return float64(heads[j]) })
	define(EFT, false, func(j int) float64 { return float64(heads[j] + durations[j]) })
	define(SPT, false, func(j int) float64 { return float64(durations[j]) })
	define(RND, false, func(int) float64 { return 0 })
	define(LPT, true, func(j int) float64 { return float64(durations[j]) })
	define(MTS, true, func(j int) float64 { return float64(descendants[j]) })
	// Rounding lets equal sums tie, in whatever order their terms were added.
	define(RED, true, func(j int) float64 { return float64(float32(float64(durations[j]) * shares[j])) })
	define(GRPW, true, func(j int) float64 {
		weight := durations[j]
		for _, s := range graph[j] {
			weight += durations[s]
		}
		return float64(weight)
	})
	return rules
}

// deriveCosts fills in the costs of values that are not negative, and with
// strict the strict costs too.
func (p *priorities) deriveCosts(strict bool) {
	p.costs = p.costs[:0]
	p.strictCosts = p.strictCosts[:0]
	top := 0.0
	for _, value := range p.values {
		if value > top { // max would spend time on NaN
			top = value
		}
	}
	p.top = top
	if top+kernel.MaxAdjustment >= kernel.MaxCost {
		return
	}
	n := len(p.values)
	p.costs = kernel.Resize(p.costs, n+kernel.Padding)[:n]
	for j, value := range p.values {
		if p.prefersMax {
			value = top - value
		}
		p.costs[j] = float32(value)
	}
	if strict {
		p.deriveStrictCosts()
	}
}

func (p *priorities) deriveStrictCosts() {
	n := len(p.costs)
	places := float32(int(1) << bits.Len(uint(n)))
	hasRoom := (float32(p.top)+kernel.MaxAdjustment)*places < kernel.MaxCost
	isFraction := func(cost float32) bool { return cost != float32(int(cost)) }
	if !hasRoom || slices.ContainsFunc(p.costs, isFraction) {
		return
	}
	p.strictCosts = kernel.Resize(p.strictCosts, n+kernel.Padding)[:n]
	for j, cost := range p.costs {
		p.strictCosts[j] = cost + float32(j)/places
	}
}
