package kernel

import "slices"

// Schedule is a result of one pass, in the time of that pass's direction.
type Schedule struct {
	Order    []int32 // as placed, so predecessors come first
	Finish   []int
	Makespan int
}

// Resize makes room for n activities.
func (s *Schedule) Resize(n int) {
	s.Order = Resize(s.Order, n)
	// The vector kernel pads predecessor lists with n, which must finish at 0.
	s.Finish = Resize(s.Finish, n+1)
	s.Finish[n] = 0
	s.Finish = s.Finish[:n]
}

// Workspace is the memory of one worker. Once it has met a project it
// allocates nothing more for it. The zero value is ready.
type Workspace struct {
	Noise Noise

	periods        periodProfile
	events         eventProfile
	vector         *vectorState
	parallel       *parallelState
	counts, places []int32
	keys           []int
}

// Profile returns an empty portable profile, valid until the next call on w.
func (w *Workspace) Profile(net *Network) Profile {
	var profile Profile = &w.events
	if net.Kind == Periods || (net.Kind == Vector && net.portableKind() == Periods) {
		profile = &w.periods
	}
	profile.Reset(net)
	return profile
}

// Ready returns the time at which all predecessors of j have finished.
func (net *Network) Ready(j int32, finish []int) int {
	ready := 0
	for _, p := range net.Predecessors[j] {
		ready = max(ready, finish[p])
	}
	return ready
}

// Decode starts each activity of s.Order, in turn, as early as it can.
func (w *Workspace) Decode(net *Network, s *Schedule) {
	if net.Kind == Vector && len(s.Order) > 0 {
		w.decodeVector(net, s)
		return
	}
	profile := w.Profile(net)
	s.Makespan = 0
	for _, j := range s.Order {
		s.Finish[j] = profile.Place(j, net.Ready(j, s.Finish)) + net.Durations[j]
		s.Makespan = max(s.Makespan, s.Finish[j])
	}
}

// Justify schedules the activities of from on the opposite network, latest
// finish first.
func (w *Workspace) Justify(opposite *Network, from, to *Schedule) {
	w.LatestFirst(from, to.Order)
	w.Decode(opposite, to)
}

// LatestFirst sorts the activities of s by falling finish. Ties keep their
// reversed order, which puts a zero-duration activity before its predecessor.
func (w *Workspace) LatestFirst(s *Schedule, sorted []int32) {
	order, finish := s.Order, s.Finish
	if s.Makespan > 16*len(order) {
		const positionBits = 16
		w.keys = Resize(w.keys, len(order))
		for i, j := range order {
			w.keys[i] = finish[j]<<positionBits | i
		}
		slices.Sort(w.keys)
		for i, key := range w.keys {
			sorted[len(order)-1-i] = order[key&(1<<positionBits-1)]
		}
		return
	}
	// Noting each one's place among its ties lets the last loop only read the counts.
	w.counts, w.places = Resize(w.counts, 16*len(order)+1), Resize(w.places, len(order))
	counts, places := w.counts[:s.Makespan+1], w.places[:len(order)]
	clear(counts)
	for i, j := range order {
		count := &counts[finish[j]]
		*count++
		places[i] = *count
	}
	left := int32(len(order))
	for t, count := range counts {
		counts[t] = left
		left -= count
	}
	for i, j := range order {
		sorted[counts[finish[j]]-places[i]] = j
	}
}
