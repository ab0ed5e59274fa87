package kernel

import (
	"math"
	"slices"
)

// Decision is the state of a parallel pass at one time.
type Decision struct {
	Now        int
	Free       []uint64
	Candidates []int32 // they fit now
	Active     []int32 // latest finish first
	Finish     []int

	left, largest []uint64
	waits         []int
	rivals        []int32
}

// Wait returns how long candidate j must wait if candidate i starts now: until
// i finishes, or until enough active activities have.
func (d *Decision) Wait(net *Network, i, j int32) int {
	d.left = append(d.left[:0], d.Free...)
	Take(d.left, net.Need(i))
	wait := 0
	for a := len(d.Active) - 1; !net.Fits(d.left, net.Need(j)); a-- {
		if a < 0 || d.Finish[d.Active[a]]-d.Now >= net.Durations[i] {
			return net.Durations[i]
		}
		wait = d.Finish[d.Active[a]] - d.Now
		Give(d.left, net.Need(d.Active[a]))
	}
	return wait
}

// WorstWaits returns, for each candidate, the longest Wait that another
// candidate can cause it. The result is valid until the next call.
func (d *Decision) WorstWaits(net *Network) []int {
	d.waits = Resize(d.waits, len(net.Durations))[:len(d.Candidates)]
	if d.fitsTwice(net, net.peak) {
		clear(d.waits)
	} else {
		d.worstWaits(net, d.waits)
	}
	return d.waits
}

// fitsTwice tells whether any two demands of at most need fit together now.
func (d *Decision) fitsTwice(net *Network, need []uint64) bool {
	guards := net.Guards
	for w, amount := range need {
		guards &= (d.Free[w] - amount) & (d.Free[w] - 2*amount)
	}
	return guards == net.Guards
}

// worstWaits walks the active activities once for each candidate, not
// once for each pair: only a rival that still blocks it after the worst wait
// found so far can make that wait longer. Once the candidates' largest demands
// fit beside it, or it has waited the longest duration, no rival can. Rivals that
// have blocked move to the front, so among many candidates that is almost at once.
func (d *Decision) worstWaits(net *Network, waits []int) {
	d.largest = append(d.largest[:0], net.Need(d.Candidates[0])...)
	longest := 0
	for _, j := range d.Candidates {
		net.raiseTo(d.largest, net.Need(j))
		longest = max(longest, net.Durations[j])
	}
	if d.fitsTwice(net, d.largest) {
		clear(waits)
		return
	}
	d.rivals = append(slices.Grow(d.rivals[:0], len(net.Durations)), d.Candidates...)
	for at, j := range d.Candidates {
		d.left = append(d.left[:0], d.Free...)
		Take(d.left, net.Need(j))
		next, worst := len(d.Active)-1, 0
		for place, i := range d.rivals {
			if net.Durations[i] <= worst {
				continue
			}
			before := worst
			for i != j && !net.Fits(d.left, net.Need(i)) && net.Durations[i] > worst {
				freed := math.MaxInt
				if next >= 0 {
					freed = d.Finish[d.Active[next]] - d.Now
				}
				worst = min(freed, net.Durations[i])
				if worst == freed {
					Give(d.left, net.Need(d.Active[next]))
					next--
				}
			}
			if worst > before {
				d.rivals[place], d.rivals[place/4] = d.rivals[place/4], i
			}
			if worst == longest || (worst > before || place == 0) && net.Fits(d.left, d.largest) {
				break
			}
		}
		waits[at] = worst
	}
}
