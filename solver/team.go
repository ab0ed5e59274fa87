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
	if t == nil {
		return
	}
	inbox := t.inboxes[t.index]
	for range min(len(inbox), most) {
		p.adopt(<-inbox)
	}
}
