//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// laneNumbers is read by the assembly: each lane's index, then the step from
// one vector to the next.
//
//nolint:unused // the linter does not read assembly
var laneNumbers = [16]int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 8, 8, 8, 8, 8}

// slotNumbers holds i at i.
//
//nolint:unused // the linter does not read assembly
var slotNumbers = func() (numbers [slots]int32) {
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}()

// keptBits is the complement of slotMask, by number of candidates.
var keptBits = func() (masks [slots]uint32) {
	for i := range masks {
		masks[i] = ^slotMask(i)
	}
	return masks
}()

// raceRules tell the assembly how to draw.
type raceRules struct {
	epsilon, delta float32
	steep          uint32
	unusual        uint32 // one test spares plain RBRS both the others
}

func (n *Noise) rules(regret Regret) raceRules {
	rules := raceRules{epsilon: regret.Epsilon, delta: regret.Delta}
	if n.power.steep() {
		rules.steep = 1
	}
	rules.unusual = rules.steep | math.Float32bits(regret.Delta)
	return rules
}

// factorWindow is the part of the noise that a kernel may use in one call.
type factorWindow struct {
	first        *float32
	next, length int
}

// lend returns a window with at least count factors. The borrower hands its next
// back to n.next.
func (n *Noise) lend(count int) factorWindow {
	n.refill(count)
	return factorWindow{&n.buffer[0], n.next, len(n.buffer)}
}

func pick(factors []float32, table *quantileTable, counter, salt uint32) {
	if hasAVX2 {
		pickAVX2(factors, table, counter, salt)
	} else {
		pickGeneric(factors, table, counter, salt)
	}
}

func raise(values []float32, p power) {
	if hasAVX2 {
		raiseAVX2(values, p)
	} else {
		raiseGeneric(values, p)
	}
}

func (n *Noise) drawRegret(costs []float32, regret Regret) int {
	if !hasAVX2 || len(costs) > vectorMaxActivities && n.power.steep() {
		return n.drawRegretGeneric(costs, regret)
	}
	return drawRegretAVX2(&costs[:len(costs)+Padding][0], &n.take(len(costs))[0], len(costs), n.rules(regret), ^slotMask(len(costs)))
}

func nearest(sketches, sketch []uint8) (index, distance int) {
	if hasAVX2 {
		return nearestAVX2(sketches, sketch)
	}
	return nearestGeneric(sketches, sketch)
}

//go:noescape
func nearestAVX2(sketches, sketch []uint8) (index, distance int)

//go:noescape
func pickAVX2(factors []float32, table *quantileTable, counter, salt uint32)

//go:noescape
func raiseAVX2(values []float32, p power)

//go:noescape
func drawRegretAVX2(costs, factors *float32, count int, rules raceRules, keep uint32) int
