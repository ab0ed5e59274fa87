package solver

import "github.com/rcptune/rcptune/solver/internal/kernel"

// bothEnds lets a forward and a backward scheme take turns, each on resources of
// its own. The right part then moves left, earliest start first.
func (b *builder) bothEnds() {
	ends := [2]scheme{b.startEnd(forward), b.startEnd(backward)}
	n := len(b.original)
	left := &b.built[forward]
	right := kernel.Schedule{Order: b.sorted[:0], Finish: b.built[backward].Finish}
	for turn := range n {
		d := turn % 2
		j := ends[d].next()
		ends[1-d].drop(j)
		if d == forward {
			left.Order[turn/2] = j
		} else {
			right.Order = append(right.Order, j)
			right.Makespan = max(right.Makespan, right.Finish[j])
		}
	}
	if b.chooser.pass.Scheme == Serial { // which has only ordered its activities so far
		b.work[0].Decode(b.sides[backward].Network, &right)
	}
	b.work[0].LatestFirst(&right, left.Order[n-len(right.Order):])
	b.work[0].Decode(b.sides[forward].Network, left)
	b.latest = forward
}

func (b *builder) startEnd(d int) scheme {
	if b.chooser.pass.Scheme == Parallel {
		return b.startParallel(d, b.priorities(d))
	}
	return b.startSerial(d, b.priorities(d))
}
