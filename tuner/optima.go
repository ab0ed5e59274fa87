package tuner

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
)

// optimum is what a bounds file claims for an instance.
type optimum struct {
	instance string
	makespan int
}

// optima returns the optimum of each test instance, by hash, or nil unless all have
// one. It warns of any bound, of any instance, that lies below our own lower bound.
func (t *tuning) optima() map[string]optimum {
	known := map[string]optimum{}
	for _, hash := range slices.Sorted(maps.Keys(t.target.byHash)) {
		p := t.target.byHash[hash]
		for _, name := range p.names {
			if bound := t.Bounds.For(name); bound.Upper > 0 && bound.Upper < p.lowerBound {
				t.warn(fmt.Sprintf("%s: the bounds file says at most %d, which contradicts the proven lower bound %d; that bound is not used", name, bound.Upper, p.lowerBound))
			} else if makespan, proven := bound.Optimum(); proven {
				known[hash] = optimum{name, makespan}
			}
		}
	}
	if slices.ContainsFunc(t.target.roles[search.Test], func(in *search.Instance) bool { return known[in.Key].makespan == 0 }) {
		return nil
	}
	return known
}

func (t *tuning) warn(message string) {
	if t.Warn != nil {
		t.Warn(message)
	}
}

// falseOptimum reports a schedule that is shorter than an optimum.
type falseOptimum struct {
	optimum
	found int
}

func (f falseOptimum) Error() string {
	return fmt.Sprintf("%s: the bounds file says at least %d, which contradicts a feasible schedule of makespan %d; that bound is not used", f.instance, f.makespan, f.found)
}

// refuting is an evaluator that fails with a falseOptimum when it meets one.
type refuting struct {
	Evaluator
	optima map[string]optimum
}

func (r refuting) Evaluate(ctx context.Context, batch Batch) ([]Outcome, error) {
	outcomes, err := r.Evaluator.Evaluate(ctx, batch)
	for i, outcome := range outcomes[:min(len(outcomes), len(batch.Runs))] {
		if claimed := r.optima[batch.Runs[i].Instance]; err == nil && outcome.Makespan < claimed.makespan {
			return nil, falseOptimum{claimed, outcome.Makespan}
		}
	}
	return outcomes, err
}
