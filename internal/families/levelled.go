package families

import (
	"math/big"
	"math/bits"
	"slices"
	"sort"

	"github.com/rcptune/rcptune/instance"
)

// levelled returns a network whose activities lie on equal levels. It adds random
// arcs from a level to the next two, until the order strength reaches some
// thousandths or no arc is left. Arcs that others imply are left out.
func levelled(d dice, n, levels, strength int) *instance.Instance {
	var arcs [][2]int
	for i := range n {
		for j := i + 1; j < n; j++ {
			if gap := j*levels/n - i*levels/n; gap == 1 || gap == 2 {
				arcs = append(arcs, [2]int{i, j})
			}
		}
	}
	d.Shuffle(len(arcs), func(a, b int) { arcs[a], arcs[b] = arcs[b], arcs[a] })
	// More arcs never order fewer pairs, so their number is found by halving.
	count := sort.Search(len(arcs), func(count int) bool {
		_, ordered := reduce(n, arcs[:count])
		return 1000*ordered >= strength*n*(n-1)/2
	})
	in, _ := reduce(n, arcs[:count])
	return in
}

// reduce returns the network of the essential ones among some arcs, which lead
// to higher numbers, and the number of pairs that they order.
func reduce(n int, arcs [][2]int) (in *instance.Instance, ordered int) {
	in = &instance.Instance{Activities: make([]instance.Activity, n)}
	direct, below := make([][]int, n), make([]big.Int, n)
	for _, arc := range arcs {
		direct[arc[0]] = append(direct[arc[0]], arc[1])
	}
	for i := n - 1; i >= 0; i-- {
		slices.Sort(direct[i])
		for _, j := range direct[i] {
			if below[i].Bit(j) == 0 {
				in.Activities[i].Successors = append(in.Activities[i].Successors, j)
				below[i].SetBit(below[i].Or(&below[i], &below[j]), j, 1)
			}
		}
		for _, word := range below[i].Bits() {
			ordered += bits.OnesCount(uint(word))
		}
	}
	return in, ordered
}
