package search

import (
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// hazards keeps track of where runs have failed. A configuration that fails on one instance
// in thirty is useless, so such an instance gets more of the search, and every winner must pass it.
type hazards struct {
	instances []*Instance // in the order of their first failure
	failures  map[*Instance]int
	worked    map[*Instance]bool
	failedOn  map[string][]*Instance // by configuration
	// control is the first start. Running it tells a bad instance from bad configurations.
	control space.Params

	due      []*Instance // to be visited again, each as often as it is listed
	sinceDue int         // slots
}

const (
	// revisits follow a failure. Each halves the distance to the edge of the failing region.
	revisits = 5
	// fewHazards are worth revisiting. If runs fail on more instances, the ordinary slots show where.
	fewHazards = 3
	// revisitEvery leaves most slots to the other instances.
	revisitEvery = 3
	// hopelessAfter failures, the control's among them, and no success, the instance is at fault.
	hopelessAfter = 8
)

func newHazards() hazards {
	return hazards{failures: map[*Instance]int{}, worked: map[*Instance]bool{}, failedOn: map[string][]*Instance{}}
}

// note returns whether the control should run on the instance.
func (h *hazards) note(params space.Params, in *Instance, failed bool) (needsControl bool) {
	if !failed {
		h.worked[in] = true
		return false
	}
	if h.failures[in] == 0 {
		h.instances = append(h.instances, in)
	}
	h.failures[in]++
	h.failedOn[params.Key()] = append(h.failedOn[params.Key()], in)
	h.due = slices.DeleteFunc(h.due, func(other *Instance) bool { return other == in })
	h.due = append(h.due, slices.Repeat([]*Instance{in}, revisits)...)
	return h.failures[in] == smallSlot/2 && !h.worked[in]
}

func (h *hazards) revisit(n *niche) *Instance {
	h.sinceDue++
	at := slices.IndexFunc(h.due, func(in *Instance) bool { return slices.Contains(n.instances, in) && !h.isHopeless(in) })
	if at < 0 || h.sinceDue < revisitEvery || len(h.instances) > fewHazards {
		return nil
	}
	in := h.due[at]
	h.due = slices.Delete(h.due, at, at+1)
	h.sinceDue = 0
	return in
}

func (h *hazards) isHopeless(in *Instance) bool {
	return h.failures[in] >= hopelessAfter && !h.worked[in] && slices.Contains(h.failedOn[h.control.Key()], in)
}

// withoutHopeless returns all instances if it would leave none.
func (h *hazards) withoutHopeless(instances []*Instance) []*Instance {
	if kept := filter(instances, func(in *Instance) bool { return !h.isHopeless(in) }); kept != nil {
		return kept
	}
	return instances
}

// rulesOut tells whether a configuration has failed through its own fault.
func (h *hazards) rulesOut(params space.Params) bool {
	return slices.ContainsFunc(h.failedOn[params.Key()], func(in *Instance) bool { return !h.isHopeless(in) })
}

// proven returns the rows from the instances on which runs fail, if those are few. A configuration
// that has led elsewhere may well be one of those that fail there.
func (h *hazards) proven(rows []proposer.Row) []proposer.Row {
	telling := filter(h.instances, func(in *Instance) bool { return h.worked[in] })
	if len(telling) == 0 || len(telling) > fewHazards {
		return rows
	}
	return filter(rows, func(r proposer.Row) bool {
		return slices.ContainsFunc(telling, func(in *Instance) bool { return in.Key == r.Instance })
	})
}
