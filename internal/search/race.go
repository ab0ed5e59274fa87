package search

import (
	"context"
	"slices"
	"sync"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

const (
	raceBatches = 16 // in a whole race, which goes through 2, 4, 8 and 16 of them
	// A challenger is dropped once it trails by this many standard errors. The
	// margin is small: another proposal is cheaper than certainty about this one.
	dropMargin = 0.3
	// winMargin is the lead that it needs at the end.
	winMargin = 1.6
)

// round is a few races against one incumbent on one sample, and the pairs of the
// evolution strategy that follow them.
type round struct {
	incumbent    space.Params
	sample       Sample
	races, pairs int          // opened
	winner       space.Params // of the races so far; at first the incumbent
	lead         float64

	mu    sync.Mutex
	costs []float64 // the incumbent's, as far as some race has come
}

// incumbentCosts returns those of the first runs. They are not stored, so after
// a resumption they are measured again.
func (t *Search) incumbentCosts(ctx context.Context, r *round, count int) ([]float64, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.costs) < count {
		costs, _, err := t.measure(ctx, r.sample, r.incumbent, len(r.costs), count)
		if err != nil {
			return nil, err
		}
		r.costs = append(r.costs, costs...)
	}
	return slices.Clone(r.costs[:count]), nil
}

// race runs a challenger on ever more of the round's sample, until it trails the
// incumbent or the sample is used up. It is complete only if it has won.
func (t *Search) race(ctx context.Context, p *pendingTrial) error {
	trial, size := &p.trial, len(p.round.sample.runs)
	var costs []float64
	for count := max(min(6, size), (size+7)/8); trial.State == Running; count = min(2*count, size) {
		more, work, err := t.measure(ctx, p.round.sample, trial.Params, len(costs), count)
		if err != nil {
			return err
		}
		against, err := t.incumbentCosts(ctx, p.round, count)
		if err != nil {
			return err
		}
		costs = append(costs, more...)
		difference := stats.Paired(costs, against)
		trial.Runs, trial.Work, trial.Difference, trial.Value = count, trial.Work+work, difference.Mean, p.value(p.round.sample, costs)
		switch {
		case count == size && difference.Mean < -winMargin*difference.SE():
			trial.State = Complete
		case count == size || difference.Mean >= dropMargin*difference.SE():
			trial.State = Pruned
		}
	}
	return nil
}

// probe runs one of a mirrored pair.
func (t *Search) probe(ctx context.Context, p *pendingTrial) error {
	costs, work, err := t.measure(ctx, p.pair.sample, p.trial.Params, 0, len(p.pair.sample.runs))
	if err != nil {
		return err
	}
	p.trial.State, p.trial.Runs, p.trial.Work, p.trial.Value = Complete, len(costs), work, p.value(p.pair.sample, costs)
	if p.level != 0 {
		p.trial.Difference = p.trial.Value - p.level
	}
	return nil
}

// value estimates the mean cost on the whole niche from the first runs of a sample.
func (p *pendingTrial) value(s Sample, costs []float64) float64 {
	var sampled, whole float64
	for run, cost := range costs {
		sampled += cost - p.search.difficulty[s.instance(run)]
	}
	for _, in := range p.niche.instances {
		whole += p.search.difficulty[in]
	}
	return sampled/float64(len(costs)) + whole/float64(len(p.niche.instances))
}

// measure returns the costs of a stretch of a sample's runs, and the work that they took.
func (t *Search) measure(ctx context.Context, s Sample, params space.Params, from, to int) (costs []float64, work int64, err error) {
	outcomes, err := metered{t.Target.Configure(params), t.clock.add}.Run(ctx, s.batch(from, to))
	for _, outcome := range outcomes {
		costs, work = append(costs, outcome.Cost), work+outcome.Work
	}
	return costs, work, err
}
