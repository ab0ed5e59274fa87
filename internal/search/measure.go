package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

// measure makes a trial's runs, and fills in its results.
func (s *Study) measure(ctx context.Context, p *pendingTrial, run runner) error {
	if p.round != nil {
		return s.race(ctx, p, run)
	}
	batch := Batch(p.slot.sample)
	batch.Bound = p.bound
	results, err := run(ctx, p.algorithm, batch)
	if err != nil {
		return err
	}
	p.results = results
	p.summarise(p.slot.sample, results)
	p.trial.State = Complete
	if results[0].Failed {
		p.trial.State = Failed
		p.trial.Failure = results[0].Reason()
	} else if p.level != nil {
		p.trial.Difference = s.excess(p.trial.Value, *p.level)
	}
	return nil
}

// excess is how far one cost lies above another, in the target's manner.
func (s *Study) excess(cost, other float64) float64 {
	if s.traits.Relative || math.IsInf(cost+other, 1) {
		return proposer.Relative(cost, other)
	}
	return cost - other
}

// summarise estimates the mean cost on the whole niche from the first runs of a sample.
func (p *pendingTrial) summarise(sample Sample, results []measured) {
	difficulty := p.search.difficulty
	var sampled, whole float64
	p.trial.Work = 0
	for i, r := range results {
		sampled += r.Cost - difficulty[sample.Runs[i].Instance]
		p.trial.Work += r.Work
	}
	for _, in := range p.niche.instances {
		whole += difficulty[in]
	}
	p.trial.Runs = len(results)
	p.trial.Value = sampled/float64(len(results)) + whole/float64(len(p.niche.instances))
}

// round is a few races against one incumbent on one sample, and the probes that follow them.
type round struct {
	id            int
	incumbent     space.Params
	algorithm     Algorithm
	sample        Sample
	races, probes int          // opened
	winner        space.Params // of the races so far; at first the incumbent
	lead          float64

	mu      sync.Mutex
	results []measured // the incumbent's, as far as some race has come
}

func (b *budgetSearch) newRound(n *niche, seed uint64) *round {
	incumbent := n.incumbent()
	return &round{
		id: b.slots.newID(), incumbent: incumbent, winner: incumbent, algorithm: b.study.Target.Configure(incumbent),
		sample: b.sample(n, b.study.traits.Pace.raceBatches, Derive(seed, "round")),
	}
}

// incumbentResults returns those of the first runs, which the round's races share.
func (r *round) incumbentResults(ctx context.Context, count int, run runner) ([]measured, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.results) < count {
		more, err := run(ctx, r.algorithm, Batch(r.sample.part(len(r.results), count)))
		if err != nil {
			return nil, err
		}
		r.results = append(r.results, more...)
	}
	return slices.Clone(r.results[:count]), nil
}

const (
	// A challenger is dropped once it trails by this many standard errors. The
	// margin is small: another proposal is cheaper than certainty about this one.
	dropMargin = 0.3
	// winMargin is the lead that it needs at the end.
	winMargin = 1.6
	// The first look is after this part of the sample, but not before a few runs.
	firstLookPart = 8
	firstLookRuns = 6
)

// race runs a challenger on ever more of the round's sample, until it trails the
// incumbent or the sample is used up. It is complete only if it has won.
func (s *Study) race(ctx context.Context, p *pendingTrial, run runner) error {
	sample := p.round.sample
	size := len(sample.Runs)
	var own []measured
	for count := max(min(firstLookRuns, size), (size+firstLookPart-1)/firstLookPart); ; count = min(2*count, size) {
		more, err := run(ctx, p.algorithm, Batch(sample.part(len(own), count)))
		if err != nil {
			return err
		}
		own = append(own, more...)
		theirs, err := p.round.incumbentResults(ctx, count, run)
		if err != nil {
			return err
		}
		differences := make([]float64, count)
		for i := range differences {
			differences[i] = s.excess(own[i].cost(), theirs[i].cost())
		}
		difference := stats.Of(differences)
		p.results = slices.Concat(own, theirs)
		p.summarise(sample, own)
		p.trial.Difference = difference.Mean

		hasFailed := slices.ContainsFunc(own, func(r measured) bool { return r.Failed })
		leadsClearly := difference.Mean < -winMargin*difference.SE() || size == 1 && difference.Mean < 0
		switch {
		case count == size && leadsClearly && !hasFailed:
			p.trial.State = Complete
			return nil
		case count == size || hasFailed || difference.Mean >= dropMargin*difference.SE():
			p.trial.State = Pruned
			return nil
		}
	}
}
