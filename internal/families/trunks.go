package families

import (
	"slices"

	"github.com/rcptune/rcptune/instance"
)

// trunk has a chain of heavy activities that opens up the rest of the work, which branches off it and
// mostly leads nowhere. Unlike the other families it looks different from its two ends: a forward pass
// follows the chain, whereas a backward pass begins among many loose ends that crowd it out.
func trunk(d dice, _ int) (*instance.Instance, error) {
	const capacity = 20
	n := d.oneOf(30, 40, 50, 50, 60, 80)
	chain := n * d.between(12, 40) / 100
	in, _ := reduce(n, branches(d, n, chain))
	in.Capacities = slices.Repeat([]int{capacity}, d.oneOf(3, 4, 4, 4))
	blocking := d.between(0, 700) // the chance, in thousandths, that a link of the chain runs alone
	needed := d.between(600, 1000)
	for j := range in.Activities {
		activity := &in.Activities[j]
		activity.Duration = d.between(1, 10)
		activity.Demands = slices.Clone(in.Capacities)
		if j < chain && d.IntN(1000) < blocking {
			continue
		}
		largest := d.between(capacity/3, capacity)
		for k := range activity.Demands {
			activity.Demands[k] = 0
			if d.IntN(1000) < needed {
				activity.Demands[k] = d.between(1, largest)
			}
		}
	}
	return in, nil
}

// branches links the first activities into a chain, and hangs most others on it or on each other.
func branches(d dice, n, chain int) (arcs [][2]int) {
	for j := 1; j < chain; j++ {
		arcs = append(arcs, [2]int{j - 1, j})
	}
	onChain := d.between(400, 900)
	for j := chain; j < n; j++ {
		if d.IntN(1000) < onChain {
			arcs = append(arcs, [2]int{d.IntN(chain), j})
		}
		for range d.oneOf(0, 0, 1, 1, 2) {
			arcs = append(arcs, [2]int{d.IntN(j), j})
		}
	}
	return arcs
}
