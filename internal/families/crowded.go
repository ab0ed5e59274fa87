package families

import "github.com/rcptune/rcptune/instance"

// crowded has demands so near the capacities that few activities can run together. Its
// networks, durations and demands each come in several shapes, since rules that are learned on
// even ones go wrong where some chain matters much more than the rest.
func crowded(d dice, _ int) (*instance.Instance, error) {
	const capacity = 10
	in := unevenNetwork(d, d.oneOf(25, 30, 40, 50, 50, 60, 80, 120))
	resources := d.oneOf(2, 3, 4, 4, 4, 4, 6)
	for range resources {
		in.Capacities = append(in.Capacities, capacity)
	}
	duration, demand, chance := durationShape(d), demandShape(d), d.between(400, 1000)
	for j := range in.Activities {
		activity := &in.Activities[j]
		activity.Duration = duration()
		activity.Demands = make([]int, resources)
		isHeavy, sure := d.IntN(3) == 0, d.IntN(resources)
		for k := range resources {
			if k == sure || d.IntN(1000*(resources-1)) < chance*resources-1000 {
				activity.Demands[k] = min(max(demand(activity.Duration, isHeavy), 1), capacity)
			}
		}
	}
	return in, nil
}

func unevenNetwork(d dice, n int) *instance.Instance {
	var arcs [][2]int
	switch d.IntN(4) {
	case 0:
		strength := d.between(30, 700)
		return levelled(d, n, 3+strength/d.between(40, 120), strength)
	case 1: // arcs anywhere
		for range n * d.between(3, 50) / 10 {
			if i, j := d.IntN(n), d.IntN(n); i != j {
				arcs = append(arcs, [2]int{min(i, j), max(i, j)})
			}
		}
	default: // one to four chains, and others that lead into them or nowhere
		onChain := d.between(200, 900)
		last := make([]int, d.oneOf(1, 1, 2, 3, 4)) // each chain's latest activity, plus one
		for j := range n {
			if d.IntN(1000) < onChain {
				chain := d.IntN(len(last))
				if last[chain] > 0 {
					arcs = append(arcs, [2]int{last[chain] - 1, j})
				}
				last[chain] = j + 1
			} else if j+1 < n && d.IntN(3) > 0 {
				arcs = append(arcs, [2]int{j, d.between(j+1, n-1)})
			}
		}
	}
	in, _ := reduce(n, arcs)
	return in
}

func durationShape(d dice) func() int {
	even := func() int { return d.between(1, 10) }
	return []func() int{
		even, even,
		func() int { return d.oneOf(1, 1, 2, 3, 8, 9, 10) },
		func() int { return d.oneOf(1, 1, 2, 2, 3, 4, 6, 18) },
	}[d.IntN(4)]
}

// demandShape returns demands for a capacity of 10.
func demandShape(d dice) func(duration int, isHeavy bool) int {
	even := func(int, bool) int { return d.between(1, 10) }
	heavyOrLight := func(_ int, isHeavy bool) int {
		if isHeavy {
			return d.between(6, 10)
		}
		return d.between(1, 4)
	}
	return []func(int, bool) int{
		even, even, heavyOrLight,
		func(int, bool) int { return d.oneOf(1, 1, 2, 3, 8, 9, 10) },
		func(duration int, _ bool) int { return duration + d.between(-2, 2) },
		func(duration int, _ bool) int { return 11 - duration + d.between(-2, 2) },
	}[d.IntN(6)]
}
