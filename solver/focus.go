package solver

import "math"

// A member's work is summed up in workBins parts of its makespan. Its times are
// counted in steps, so finely that rounding them does not matter.
const (
	workBins    = 32
	stepsPerBin = 8
	workSteps   = stepsPerBin * workBins
)

// workCurve is a member's resource use before each bin.
type workCurve [workBins + 1]float32

// between returns the work from one bin to another.
func (w *workCurve) between(from, to int) float32 { return w[to] - w[from] }

func binAt(share float64) int { return min(max(int(float64(share*workBins)+0.5), 0), workBins) }

// focus draws more centres, and returns the one around which the second member
// does the most work, compared with the first.
func (g *guide) focus(centre, half float64) (best float64) {
	ours, theirs := g.work(g.first), g.work(g.second)
	most := float32(math.Inf(-1))
	for range g.Focus {
		from, to := binAt(centre-half), binAt(centre+half)
		if gain := theirs.between(from, to) - ours.between(from, to); gain > most {
			best = centre
			most = gain
		}
		centre = g.uniform()
	}
	return best
}

// work returns a member's curve in the direction of the pass at hand, and computes it if it is new.
func (g *guide) work(m *member) *workCurve {
	d := g.direction
	if m.hasWork[d] {
		return &m.work[d]
	}
	const pointBits = 32
	scale := (workSteps << pointBits) / uint64(max(m.span, 1))
	// The remainder changes no step, and spares the checks of bounds.
	stepOf := func(time int) uint64 { return uint64(time) * scale >> pointBits % (2 * workSteps) }

	// A load that begins at step s has done load × (t − s) by step t. So it is
	// enough to sum up the loads, and their moments load × s, that begin and end in each bin.
	var bins [2 * workBins]struct{ load, moment int }
	starts := m.starts[d]
	durations := g.problem.sides[d].Durations[:len(starts)]
	loads := g.problem.load[:len(starts)]
	for j, start := range starts {
		load := int(loads[j])
		from, to := stepOf(start), stepOf(start+durations[j])
		bins[from/stepsPerBin].load += load
		bins[from/stepsPerBin].moment += load * int(from)
		bins[to/stepsPerBin].load -= load
		bins[to/stepsPerBin].moment -= load * int(to)
	}
	var load, moment int
	for b, bin := range bins[:workBins] {
		load += bin.load
		moment += bin.moment
		m.work[d][b+1] = float32(load*stepsPerBin*(b+1)-moment) * float32(m.span)
	}
	m.hasWork[d] = true
	return &m.work[d]
}
