package instance

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/dag"
)

// generateNetwork returns a network of real activities that has the spec's NC
// once dummies are added, and no redundant arc.
func generateNetwork(spec Spec, rng *rand.Rand) (dag.Graph, error) {
	n := spec.Activities
	total := int(math.Round(spec.NC * float64(n+2)))
	const attempts = 60
	chaining, degree := 0.0, max(3, int(spec.NC*1.5))
	if n > 500 {
		degree += 5 // or the last activities cannot take all the loose ends
	}
	for attempt := 0; attempt < attempts && spec.NC <= 3; attempt++ {
		b := newNetworkBuilder(n, spec.Ends, degree+attempt/20, rng)
		wanted := total - 2*spec.Ends
		switch connected := b.connect(chaining); {
		case b.arcs > wanted:
			chaining += 0.05
		case connected && b.fill(wanted):
			return b.successors, nil
		}
	}
	if network := layeredNetwork(n, total, rng); network != nil {
		return network, nil
	}
	return nil, fmt.Errorf("found no network of %d activities with NC %g; try a value nearer to 1.8", n, spec.NC)
}

// networkBuilder adds arcs from lower to higher numbers, never a redundant one.
type networkBuilder struct {
	successors, predecessors dag.Graph
	below, above             []big.Int // descendants and ancestors, each with the node itself
	arcs, ends, degree       int
	rng                      *rand.Rand
}

func newNetworkBuilder(n, ends, degree int, rng *rand.Rand) *networkBuilder {
	b := &networkBuilder{make(dag.Graph, n), make(dag.Graph, n), make([]big.Int, n), make([]big.Int, n), 0, ends, degree, rng}
	for j := range n {
		b.below[j].SetBit(&b.below[j], j, 1)
		b.above[j].SetBit(&b.above[j], j, 1)
	}
	return b
}

// add inserts i → j unless that passes a degree limit or leaves any arc redundant.
func (b *networkBuilder) add(i, j int) bool {
	n := len(b.successors)
	if i >= j || i >= n-b.ends || j < b.ends || len(b.successors[i]) >= b.degree || len(b.predecessors[j]) >= b.degree || b.below[i].Bit(j) == 1 {
		return false
	}
	for a := range i + 1 {
		if b.above[i].Bit(a) == 1 && slices.ContainsFunc(b.successors[a], func(s int) bool { return b.below[j].Bit(s) == 1 }) {
			return false
		}
	}
	for x := range n {
		if b.above[i].Bit(x) == 1 {
			b.below[x].Or(&b.below[x], &b.below[j])
		} else if b.below[j].Bit(x) == 1 {
			b.above[x].Or(&b.above[x], &b.above[i])
		}
	}
	b.successors[i], b.predecessors[j] = append(b.successors[i], j), append(b.predecessors[j], i)
	b.arcs++
	return true
}

// anyOf tries the numbers below n in random order until one succeeds.
func (b *networkBuilder) anyOf(n int, try func(int) bool) bool {
	for range 8 { // usually enough, and cheaper than a permutation
		if try(b.rng.IntN(n)) {
			return true
		}
	}
	return slices.ContainsFunc(b.rng.Perm(n), try)
}

// connect gives each inner activity a predecessor and a successor. Chaining is
// the chance of preferring a predecessor without successors, which saves arcs.
func (b *networkBuilder) connect(chaining float64) bool {
	n := len(b.successors)
	for j := b.ends; j < n; j++ {
		chained := b.rng.Float64() < chaining && b.anyOf(j, func(i int) bool { return len(b.successors[i]) == 0 && b.add(i, j) })
		if !chained && !b.anyOf(j, func(i int) bool { return b.add(i, j) }) {
			return false
		}
	}
	for i := range n - b.ends {
		if len(b.successors[i]) == 0 && !b.anyOf(n-i-1, func(step int) bool { return b.add(i, i+1+step) }) {
			return false
		}
	}
	return true
}

func (b *networkBuilder) fill(wanted int) bool {
	n := len(b.successors)
	for tries := 0; b.arcs < wanted && tries < 20*n*n; tries++ {
		b.add(b.rng.IntN(n), b.rng.IntN(n))
	}
	return b.arcs == wanted
}

// layeredNetwork reaches densities at which random arcs would be redundant:
// arcs between neighbouring layers never are. It returns nil if no width fits.
func layeredNetwork(n, total int, rng *rand.Rand) dag.Graph {
	for width := min(n/2, 2*total/n+1); width >= 1 && width <= n/2; width++ {
		layers := n / width
		begin := func(layer int) int { return layer * n / layers }
		network, arcs := make(dag.Graph, n), begin(1)+n-begin(layers-1)
		var spare [][2]int
		for layer := range layers - 1 {
			from, to, end := begin(layer), begin(layer+1), begin(layer+2)
			for i := from; i < to; i++ {
				for j := to; j < end; j++ {
					// These arcs leave no activity of either layer unconnected.
					if (i-from)%(end-to) == j-to || (j-to)%(to-from) == i-from {
						network[i] = append(network[i], j)
						arcs++
					} else {
						spare = append(spare, [2]int{i, j})
					}
				}
			}
		}
		if missing := total - arcs; missing >= 0 && missing <= len(spare) {
			for _, pick := range rng.Perm(len(spare))[:missing] {
				arc := spare[pick]
				network[arc[0]] = append(network[arc[0]], arc[1])
			}
			return network
		}
	}
	return nil
}
