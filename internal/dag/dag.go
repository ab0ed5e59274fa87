// Package dag holds the graph algorithms on precedence networks.
package dag

import (
	"cmp"
	"math/bits"
	"slices"
)

// Graph lists the direct successors of each node.
type Graph [][]int

// Reverse returns the graph with every arc turned round.
func (g Graph) Reverse() Graph {
	reversed := make(Graph, len(g))
	for i, successors := range g {
		for _, j := range successors {
			reversed[j] = append(reversed[j], i)
		}
	}
	return reversed
}

// Order returns a topological order. It leaves out nodes on or behind a cycle.
func (g Graph) Order() []int {
	pending := make([]int, len(g))
	for _, successors := range g {
		for _, j := range successors {
			pending[j]++
		}
	}
	order := make([]int, 0, len(g))
	for i, count := range pending {
		if count == 0 {
			order = append(order, i)
		}
	}
	for next := 0; next < len(order); next++ {
		for _, j := range g[order[next]] {
			if pending[j]--; pending[j] == 0 {
				order = append(order, j)
			}
		}
	}
	return order
}

// Cycle returns the nodes of one cycle in arc order, lowest first, or nil.
func (g Graph) Cycle() []int {
	ordered := make([]bool, len(g))
	for _, i := range g.Order() {
		ordered[i] = true
	}
	node := slices.Index(ordered, false)
	if node < 0 {
		return nil
	}
	// Every unordered node has an unordered predecessor, so walking back must repeat.
	predecessors, position := g.Reverse(), map[int]int{}
	var path []int
	for {
		if at, seen := position[node]; seen {
			cycle := path[at:]
			slices.Reverse(cycle)
			first := slices.Index(cycle, slices.Min(cycle))
			return slices.Concat(cycle[first:], cycle[:first])
		}
		position[node] = len(path)
		path = append(path, node)
		node = predecessors[node][slices.IndexFunc(predecessors[node], func(p int) bool { return !ordered[p] })]
	}
}

// EarliestStarts returns the critical-path start times and the path's length.
func (g Graph) EarliestStarts(durations []int) (starts []int, length int) {
	starts = make([]int, len(g))
	for _, i := range g.Order() {
		finish := starts[i] + durations[i]
		length = max(length, finish)
		for _, j := range g[i] {
			starts[j] = max(starts[j], finish)
		}
	}
	return starts, length
}

// Reach returns each node's number of direct and indirect successors, and the
// number of arcs that no other path implies. Arcs must not repeat.
func (g Graph) Reach() (descendants []int, essentialArcs int) {
	descendants = make([]int, len(g))
	order := g.Order()
	// Taking 64 targets at a time keeps memory linear in the number of nodes.
	reach := make([]uint64, len(g))
	for block := 0; block*64 < len(g); block++ {
		for _, i := range slices.Backward(order) {
			var direct, indirect uint64
			for _, j := range g[i] {
				indirect |= reach[j]
				if j/64 == block {
					direct |= 1 << (j % 64)
				}
			}
			reach[i] = direct | indirect
			descendants[i] += bits.OnesCount64(reach[i])
			essentialArcs += bits.OnesCount64(direct &^ indirect)
		}
	}
	return descendants, essentialArcs
}

// SumBelow returns, for each node, the sum of the weights of its direct and
// indirect successors.
func (g Graph) SumBelow(weights []float64) []float64 {
	sums, order, reach := make([]float64, len(g)), g.Order(), make([]uint64, len(g))
	for first := 0; first < len(g); first += 64 {
		// The sum for each value of each byte of a set of 64 nodes.
		var table [8][256]float64
		for at, weight := range weights[first:min(first+64, len(g))] {
			row, bit := &table[at/8], 1<<(at%8)
			for set := range bit {
				row[bit|set] = row[set] + weight
			}
		}
		for _, i := range slices.Backward(order) {
			reach[i] = 0
			for _, j := range g[i] {
				reach[i] |= reach[j] | 1<<uint(j-first)
			}
			for row, set := 0, reach[i]; set != 0; row, set = row+1, set>>8 {
				sums[i] += table[row][uint8(set)]
			}
		}
	}
	return sums
}

// Step is a level of resource use that holds from Time to the next step.
type Step struct{ Time, Use int }

// Profile returns the use of one resource over time.
func Profile(starts, durations []int, demand func(node int) int) []Step {
	var changes []Step
	for i, start := range starts {
		if amount := demand(i); amount > 0 && durations[i] > 0 {
			changes = append(changes, Step{start, amount}, Step{start + durations[i], -amount})
		}
	}
	slices.SortFunc(changes, func(a, b Step) int { return cmp.Compare(a.Time, b.Time) })
	var steps []Step
	use := 0
	for i, change := range changes {
		use += change.Use
		if i+1 == len(changes) || changes[i+1].Time != change.Time {
			steps = append(steps, Step{change.Time, use})
		}
	}
	return steps
}

// DemandRange returns the largest single demand for a resource and its peak use
// under the given starts: the two ends of the resource strength scale.
func DemandRange(starts, durations []int, demand func(node int) int) (largest, peak int) {
	for i := range starts {
		largest = max(largest, demand(i))
	}
	for _, step := range Profile(starts, durations, demand) {
		peak = max(peak, step.Use)
	}
	return largest, peak
}
