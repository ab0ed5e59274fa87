package solver

import (
	"sync/atomic"
)

// team is the workers on one project. Each keeps a pool sized for all their passes,
// and offers it the schedules that enter the others', so that together they
// search much as one worker would in their summed time.
type team struct {
	inboxes []chan *member
	solved  atomic.Bool // a worker has reached the lower bound
}

// inboxLength bounds what a worker must catch up on. More is dropped.
const inboxLength = 32

func newTeam(workers int) *team {
	t := new(team)
	for range workers {
		t.inboxes = append(t.inboxes, make(chan *member, inboxLength))
	}
	return t
}

// teammate is one worker's place in a team. Nil is a worker without one.
type teammate struct {
	*team
	index int
}

func (t *teammate) number() uint64 {
	if t == nil {
		return 0
	}
	return uint64(t.index)
}

func (t *teammate) size() float64 {
	if t == nil {
		return 1
	}
	return float64(len(t.inboxes))
}

func (t *teammate) solve() {
	if t != nil {
		t.solved.Store(true)
	}
}

func (t *teammate) isSolved() bool { return t != nil && t.solved.Load() }

// send hands the others a copy of a new member, if there is one.
func (t *teammate) send(m *member) {
	if t == nil || m == nil {
		return
	}
	shared := new(member)
	shared.copyFrom(m)
	for i, inbox := range t.inboxes {
		if i == t.index {
			continue
		}
		select {
		case inbox <- shared:
		default:
		}
	}
}

// receive offers a pool a few of the others' members. The bound leaves a worker in
// a large team time for its own passes.
func (t *teammate) receive(p *pool) {
	const most = 4
	for i := 0; t != nil && i < most && len(t.inboxes[t.index]) > 0; i++ {
		if theirs := <-t.inboxes[t.index]; theirs.makespan <= p.worst() {
			if slot := p.placeFor(theirs); slot >= 0 {
				p.spare().copyFrom(theirs)
				p.offered = p.admit(p.offered, slot)
			}
		}
	}
}

func (m *member) copyFrom(other *member) {
	m.makespan, m.span, m.next, m.hasWork = other.makespan, other.span, other.next, [2]bool{}
	for d, starts := range other.starts {
		m.starts[d] = append(m.starts[d][:0], starts...)
	}
}
