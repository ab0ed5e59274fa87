package solver

import (
	"math"
	"slices"
)

// scheme builds a schedule one activity at a time.
type scheme interface {
	// next chooses an activity. At least one must be left.
	next() int32
	// drop withdraws an activity that the opposite direction has placed.
	drop(j int32)
}

// frontier tracks the activities whose predecessors are all done.
type frontier struct {
	*side
	chooser    *chooser
	priorities *priorities
	finish     []int
	pending    []int32
	eligible   []int32
}

func (f *frontier) start(s *side, c *chooser, p *priorities, finish []int) {
	f.side = s
	f.chooser = c
	f.priorities = p
	f.finish = finish
	f.pending = append(f.pending[:0], s.InDegree...)
	f.eligible = append(slices.Grow(f.eligible[:0], len(s.InDegree)+1), s.Roots...)
}

// release appends to list the successors that waited only for j. It writes each, and keeps
// it by counting, since a branch here would be mispredicted. So list needs one spare place.
func (f *frontier) release(j int32, list []int32) []int32 {
	count := len(list)
	list = list[:cap(list)]
	for _, s := range f.Successors[j] {
		list[count] = s
		f.pending[s]--
		count += one(f.pending[s] == 0)
	}
	return list[:count]
}

func (f *frontier) drop(j int32) {
	f.pending[j] = math.MaxInt32
	f.eligible = without(f.eligible, j)
}

// largestValue bounds the size of a rule's value less a time.
func (f *frontier) largestValue() int { return max(f.Horizon, int(f.priorities.top)) }

func without(list []int32, j int32) []int32 {
	if i := slices.Index(list, j); i >= 0 {
		return removeAt(list, i)
	}
	return list
}

func removeAt(list []int32, i int) []int32 {
	list[i] = list[len(list)-1]
	return list[:len(list)-1]
}

// one turns a condition into a count, which compiles to no branch.
func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
