package program

import "sync"

// turns keeps apart the runs that share a configuration and an instance. They never
// overlap under irace, so runners name their scratch files after the two.
type turns struct{ locks sync.Map }

func (t *turns) take(c Call) (release func()) {
	type pair struct {
		configuration int
		instance      string
	}
	lock, _ := t.locks.LoadOrStore(pair{c.Configuration, c.Instance}, new(sync.Mutex))
	lock.(*sync.Mutex).Lock()
	return lock.(*sync.Mutex).Unlock
}
