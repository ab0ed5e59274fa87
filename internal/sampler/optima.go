package sampler

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/target"
)

// optimum is what a bounds file claims for an instance.
type optimum struct {
	instance string
	makespan int
}

// optima returns those that are known, by hash. It
// warns of any bound, of any instance, that lies below our own lower bound.
func (s *sampler) optima() map[string]optimum {
	known := map[string]optimum{}
	for _, hash := range slices.Sorted(maps.Keys(s.byHash)) {
		p := s.byHash[hash]
		for _, name := range p.names {
			if bound := s.Bounds.For(name); bound.Upper > 0 && bound.Upper < p.lowerBound {
				s.Warn(fmt.Sprintf("%s: the bounds file says at most %d, which contradicts the proven lower bound %d; that bound is not used", name, bound.Upper, p.lowerBound))
			} else if makespan, proven := bound.Optimum(); proven {
				known[hash] = optimum{name, makespan}
			}
		}
	}
	return known
}

func knowsAll(known map[string]optimum, instances []*history.Instance) bool {
	return !slices.ContainsFunc(instances, func(in *history.Instance) bool { return known[in.Key].makespan == 0 })
}

const optimumName = "optimum"

// asPublished measures a set's runs from the optima if it has them all, and otherwise from the critical paths.
func (s *sampler) asPublished(g gauge, set history.Table, known map[string]optimum) (published history.Table, reference string) {
	hasOptima := s.hasOptima(g, set, known)
	for _, r := range set {
		from := s.byHash[r.Key].features.CriticalPath
		if hasOptima {
			from = known[r.Key].makespan
		}
		row := history.Row{Instance: r.Instance}
		for _, cost := range r.Costs {
			row.Costs = append(row.Costs, stats.Percent(g.makespanOf(r.Key, cost), from))
		}
		published = append(published, row)
	}
	if hasOptima {
		return published, optimumName
	}
	return published, "critical path"
}

// hasOptima tells whether each instance has an optimum that none of the runs refutes.
func (s *sampler) hasOptima(g gauge, set history.Table, known map[string]optimum) bool {
	for _, r := range set {
		if known[r.Key].makespan == 0 {
			return false
		}
		if err := known[r.Key].refute(g.makespanOf(r.Key, slices.Min(r.Costs))); err != nil {
			s.Warn(err.Error())
			return false
		}
	}
	return true
}

// refute fails if a makespan is shorter than the optimum.
func (o optimum) refute(makespan int) error {
	if makespan >= o.makespan {
		return nil
	}
	return fmt.Errorf("%s: the bounds file says at least %d, which contradicts a feasible schedule of makespan %d; %w", o.instance, o.makespan, makespan, target.ErrRefuted)
}
