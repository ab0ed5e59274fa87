package search

import (
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// slot is a batch of runs that several trials share. They are compared only with each other,
// so neither an instance's own level nor a lucky seed counts.
type slot struct {
	id     int
	sample Sample
	left   int             // trials that it still takes
	tried  map[uint64]bool // by the configuration's hash
}

// A slot takes few trials at first, so that even a short study sees many instances. Later it takes
// more, since its own level then costs a smaller part of what they tell.
const (
	smallSlot, largeSlot = 6, 10
	smallSlots           = 50
)

func (s *slots) size() int {
	if s.count <= smallSlots {
		return smallSlot
	}
	return largeSlot
}

// slots hands out those of one search.
type slots struct {
	count  int
	visits map[*Instance]int   // the slots that each has had
	latest map[*Instance]*slot // of single runs
	known  map[inheritedSlot]int
}

type inheritedSlot struct {
	instance string
	seed     uint64
}

func newSlots() slots {
	return slots{visits: map[*Instance]int{}, latest: map[*Instance]*slot{}, known: map[inheritedSlot]int{}}
}

func (s *slots) newID() int {
	s.count++
	return s.count
}

func (s *slots) open(sample Sample) *slot {
	return &slot{id: s.newID(), sample: sample, left: s.size(), tried: map[uint64]bool{}}
}

func (s *slot) has(params space.Params) bool { return s.tried[params.Hash()] }

// currentSlot returns the slot of a niche's next probe.
func (b *budgetSearch) currentSlot(n *niche, seed uint64) *slot {
	if n.slot == nil || n.slot.left <= 0 {
		n.slot = b.freshSlot(n, seed)
	}
	return n.slot
}

// freshSlot draws a batch. For single runs it takes the instances in turn, and comes back
// early to one on which a run has failed.
func (b *budgetSearch) freshSlot(n *niche, seed uint64) *slot {
	if !b.study.traits.Pace.runsSingly() {
		return b.slots.open(b.sample(n, 1, seed))
	}
	if in := b.hazards.revisit(n); in != nil {
		return b.slotOn(in)
	}
	candidates := shuffled(b.hazards.withoutHopeless(n.instances), seed)
	return b.slotOn(slices.MinFunc(candidates, func(x, y *Instance) int { return b.slots.visits[x] - b.slots.visits[y] }))
}

// slotOn opens an instance's next slot. A deterministic target has only one for each.
func (b *budgetSearch) slotOn(in *Instance) *slot {
	s := &b.slots
	if s.latest[in] == nil || !b.study.traits.Deterministic {
		s.latest[in] = s.open(Sample{Budget: b.budget, Seed: b.study.Seed, Runs: []Run{{in, s.visits[in]}}})
	}
	s.visits[in]++
	s.latest[in].left = s.size()
	return s.latest[in]
}

// latestSlotOn opens one only if the instance has none.
func (b *budgetSearch) latestSlotOn(in *Instance) *slot {
	if b.slots.latest[in] == nil {
		return b.slotOn(in)
	}
	return b.slots.latest[in]
}

// inherit learns from the runs of a search that took another course, as an earlier release's did.
func (b *budgetSearch) inherit(entry Entry) {
	for _, outcome := range entry.Outcomes {
		in := b.byKey[outcome.Instance]
		if in == nil || entry.Params == nil {
			continue
		}
		key := inheritedSlot{outcome.Instance, outcome.Seed}
		if b.slots.known[key] == 0 {
			b.slots.known[key] = b.slots.newID()
			b.slots.visits[in]++
		}
		b.runs++
		b.observe(singleResult(entry.Params, b.slots.known[key], outcome), in, outcome)
	}
}
