// Package mix lets several proposers share the trials of a niche, by probability matching
// (Thierens, 2005). All are told every result. No proposer wins on every target, so each
// one's share follows how often its trials have lately beaten those beside them.
package mix

import (
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Member is a proposer whose trials are probes.
type Member struct {
	Name string // of its trials
	proposer.Proposer
	// Share is what it gets while all have the same record.
	Share float64

	record float64 // the recent rate at which its trials beat others'
}

const (
	evenRecord = 0.5
	memory     = 30 // comparisons
	// leastRecord keeps a member in play, since its luck may turn.
	leastRecord = 0.15
)

type mix struct {
	members []Member
	slot    []proposer.Result // the results so far in the latest slot
}

// New returns a mix. The first member's favourites come first.
func New(members ...Member) proposer.Proposer {
	for i := range members {
		members[i].record = evenRecord
	}
	return &mix{members: members}
}

func (m Member) weight() float64 {
	record := max(m.record, leastRecord)
	return m.Share * record * record
}

func (m *mix) Ask(request proposer.Request) (proposer.Proposal, error) {
	total := 0.0
	for _, member := range m.members {
		total += member.weight()
	}
	lot := total * rand.New(rand.NewPCG(request.Seed, 3)).Float64()
	for _, member := range m.members[1:] {
		lot -= member.weight()
		if lot < 0 {
			return member.Ask(request)
		}
	}
	return m.members[0].Ask(request)
}

func (m *mix) Tell(result proposer.Result) {
	m.slot = slices.DeleteFunc(m.slot, func(r proposer.Result) bool { return r.Slot != result.Slot })
	for _, rival := range m.slot {
		if rival.By != result.By && rival.Cost != result.Cost {
			m.credit(result.By, result.Cost < rival.Cost)
			m.credit(rival.By, rival.Cost < result.Cost)
		}
	}
	m.slot = append(m.slot[max(len(m.slot)-memory, 0):], result)
	for _, member := range m.members {
		member.Tell(result)
	}
}

func (m *mix) credit(name string, hasWon bool) {
	outcome := 0.0
	if hasWon {
		outcome = 1
	}
	for i := range m.members {
		if member := &m.members[i]; member.Name == name {
			member.record += (outcome - member.record) / memory
		}
	}
}

func (m *mix) Favourites() []space.Params {
	favourites := m.members[0].Favourites()
	for _, member := range m.members[1:] {
		favourites = append(favourites, member.Favourites()[0])
	}
	return favourites
}

func (m *mix) Fork(has func(string) bool) proposer.Proposer {
	members := slices.Clone(m.members)
	for i := range members {
		members[i].Proposer = members[i].Fork(has)
	}
	return &mix{members: members}
}
