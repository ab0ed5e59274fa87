package sampler

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/target"
)

// optimum is what a bounds file claims for an instance.
type optimum struct {
	instance string
	makespan int
}

// optima returns the optimum of each test instance, by hash, or nil unless all have
// one. It warns of any bound, of any instance, that lies below our own lower bound.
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
	if slices.ContainsFunc(s.roles[search.Test], func(in *history.Instance) bool { return known[in.Key].makespan == 0 }) {
		return nil
	}
	return known
}

// refute fails if a makespan is shorter than the optimum.
func (o optimum) refute(makespan int) error {
	if makespan >= o.makespan {
		return nil
	}
	return fmt.Errorf("%s: the bounds file says at least %d, which contradicts a feasible schedule of makespan %d; %w", o.instance, o.makespan, makespan, target.ErrRefuted)
}
