package search

import (
	"cmp"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// pendingTrial is a trial between its proposal and the moment its result is used.
type pendingTrial struct {
	trial  Trial
	search *budgetSearch
	niche  *niche
	round  *round  // of a race
	pair   *pair   // of a trial of the evolution strategy
	level  float64 // the niche's, when the trial was opened
	err    error
	done   chan struct{}
}

// pair is two mirrored trials on the same runs.
type pair struct {
	sample Sample
	first  *Trial // once it is applied
}

// Besides the races of any queued starts, a round has these. The strategy gets
// more of the runs, since each of its runs informs every numeric parameter.
const (
	racesPerRound = 3
	pairsPerRound = 30
)

// open assigns a trial to the budget that is furthest behind its share, and to a
// proposer. It leaves a proposal of the TPE to propose, which a replay can skip.
func (t *Search) open(number int) *pendingTrial {
	s := slices.MinFunc(t.searches, func(a, b *budgetSearch) int {
		return cmp.Compare(float64(a.opened)/a.share(), float64(b.opened)/b.share())
	})
	n := t.nextNiche(s)
	s.opened++
	n.opened++
	p := n.mirror
	if n.mirror = nil; p == nil {
		p = t.next(s, n, Derive(t.Seed, "trial", number))
	}
	p.trial.Number, p.trial.State, p.trial.Budget, p.trial.Niche = number, Running, s.budget, n.name()
	p.search, p.niche, p.level, p.done = s, n, n.level, make(chan struct{})
	return p
}

func (t *Search) next(s *budgetSearch, n *niche, seed uint64) *pendingTrial {
	pairs := pairsPerRound
	if !slices.ContainsFunc(s.dimensions, func(d space.Dimension) bool { return d.Spread() > 0 }) {
		pairs = 0
	}
	if r := n.round; r == nil || r.races >= racesPerRound && r.pairs >= pairs && (pairs > 0 || len(n.starts) == 0) {
		incumbent := n.incumbent()
		n.round = &round{incumbent: incumbent, winner: incumbent, sample: s.sample(n, raceBatches, Derive(seed, "round"))}
	}
	switch r := n.round; {
	case len(n.starts) > 0:
		start := n.starts[0]
		n.starts, r.races = n.starts[1:], r.races+1
		return &pendingTrial{trial: Trial{Proposer: Start, Params: start}, round: r}
	case r.races < racesPerRound:
		r.races++
		return &pendingTrial{trial: Trial{Proposer: TPE}, round: r}
	}
	n.round.pairs++
	plus, minus := n.strategy.mirrored(seed)
	both := &pair{sample: s.sample(n, 1, seed)}
	n.mirror = &pendingTrial{trial: Trial{Proposer: Evolution, Params: s.dimensions.Params(minus)}, pair: both}
	return &pendingTrial{trial: Trial{Proposer: Evolution, Params: s.dimensions.Params(plus)}, pair: both}
}

// propose fills in the settings that open has left to the TPE.
func (t *Search) propose(p *pendingTrial) error {
	if p.trial.Proposer != TPE {
		return nil
	}
	dimensions := p.search.dimensions
	point, err := dimensions.Propose(p.niche.history, dimensions.Point(p.round.incumbent), Derive(t.Seed, "tpe", p.trial.Number))
	if err == nil {
		p.trial.Params = dimensions.Params(point)
	}
	return err
}

// apply lets the search learn from a finished trial.
func (t *Search) apply(p *pendingTrial) {
	trial, n := p.trial, p.niche
	t.trials, t.built = t.trials+1, t.built+trial.Work
	defer t.report("searching")
	if n == nil {
		t.adopt(trial)
		return
	}
	p.search.runs += trial.Runs
	point := p.search.dimensions.Point
	switch r := p.round; {
	case r != nil:
		n.history = n.history.Add(space.Observation{Point: point(trial.Params), Value: trial.Difference})
		if trial.State == Complete && trial.Difference < r.lead {
			n.strategy.jump(point(r.winner), point(trial.Params))
			r.winner, r.lead = trial.Params, trial.Difference
		}
	case p.pair.first == nil:
		p.pair.first = &trial
	default:
		first := p.pair.first
		n.strategy.learn(point(first.Params), point(trial.Params), first.Value-trial.Value, trial.Runs)
		mean := (first.Value + trial.Value) / 2
		n.level = cmp.Or(n.level, mean)
		n.level += (mean - n.level) / 8
	}
}

// adopt takes a trial that an earlier release has stored. It has no place in this
// search's course, but the latest winners are worth racing again.
func (t *Search) adopt(trial Trial) {
	const kept = 8
	for _, s := range t.searches {
		if s.budget != trial.Budget {
			continue
		}
		if s.runs += trial.Runs; trial.State == Complete && trial.Difference < 0 {
			for _, n := range s.niches {
				n.challenge(t.Target.Adopt(trial.Params))
				n.starts = n.starts[max(0, len(n.starts)-kept):]
			}
		}
	}
}
