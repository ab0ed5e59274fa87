package selector

import (
	"math/rand/v2"
	"slices"
)

// Halves is the number of times that Agreement grows a table again.
const Halves = 20

// Agreement tells how stable some rows are. It grows a table of as many on random halves of the instances, and
// counts for each row the halves whose table gives most of that row's instances the same column.
func (s Selector) Agreement(instances []Instance, rows []Row, seed uint64) []int {
	instances = finite(instances)
	s = s.fittedTo(instances)
	s.MostRows = len(rows)
	s.LeastInstances /= 2
	rng := rand.New(rand.NewPCG(seed, 0))
	counts := make([]int, len(rows))
	for range Halves {
		shuffled := slices.Clone(instances)
		rng.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		tables, _ := s.grow(shuffled[:len(shuffled)/2])
		for i, row := range rows {
			if agrees(tables[len(tables)-1], row, instances) {
				counts[i]++
			}
		}
	}
	return counts
}

func agrees(table []Row, row Row, instances []Instance) bool {
	own, same := 0, 0
	for _, in := range instances {
		if !row.Conditions.Hold(in.Features) {
			continue
		}
		own++
		if columnOf(table, in) == row.Column {
			same++
		}
	}
	return 2*same > own
}
