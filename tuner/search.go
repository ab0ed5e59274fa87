package tuner

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/space"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// search is the tuning of one budget. It runs in epochs. Each halves the niches,
// up to the limit on classes, and takes fresh seeds and larger samples: rough
// comparisons come first, and fine ones when the plans have grown close.
type search struct {
	budget   int
	projects [roleCount][]*project // those that can tell plans apart; none for testing
	epoch    int
	niches   []*niche
	opened   int       // trials
	runs     int       // of finished trials
	single   *finalist // the best one plan for all, once chosen
}

const (
	trialsPerNiche = 32
	firstSample    = 64
	largestSample  = 4096
)

// sampleSize grows with the epoch, and shrinks with the cost of a run.
func (s *search) sampleSize() int {
	factor := min(max(math.Sqrt(1000/float64(s.budget)), 0.3), 6)
	return int(min(firstSample*factor*math.Pow(1.6, float64(s.epoch)), largestSample))
}

// share is the search's claim on trials: those at large budgets cost more.
func (s *search) share() float64 { return min(1, 2400/float64(s.budget)) }

func (t *tuning) newSearch(ctx context.Context, budget int) (*search, error) {
	s := &search{budget: budget}
	for _, r := range []role{training, validation} {
		var err error
		if s.projects[r], err = t.informative(ctx, t.projects[r], budget); err != nil {
			return nil, err
		}
	}
	if len(s.projects[training]) == 0 {
		s.projects[training] = t.projects[training]
	}
	root := &niche{projects: s.projects[training], starts: t.space.StartsAt(budget)}
	root.starts = distinct(append(t.earlier(root, budget), root.starts...))
	root.incumbent = &contender{params: root.starts[0]}
	root.history = root.history.Add(space.Observation{Point: t.space.Point(root.starts[0])})
	root.starts = root.starts[1:]
	root.sample = newSample(root.projects, s.sampleSize(), budget, derive(t.Seed, "search", budget, 0))
	s.niches = []*niche{root}
	return s, nil
}

// informative drops the projects on which blind sampling always reaches the
// lower bound with a fraction of the budget. Every plan will, too.
func (t *tuning) informative(ctx context.Context, projects []*project, budget int) ([]*project, error) {
	blind := solver.Plan{Alpha: solver.Constant(0), Passes: []solver.Pass{
		{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.RND, Weighting: solver.RAS},
		{Scheme: solver.Parallel, Direction: solver.Backward, Rule: solver.RND, Weighting: solver.RAS},
	}}
	s := newSample(projects, 2*len(projects), min(max(budget/10, 1), 200), derive(t.Seed, "screen"))
	columns, err := measurer{Evaluator: t.Evaluator}.columns(ctx, s, lowerBound, fixedPlan(blind))
	if err != nil {
		return nil, err
	}
	var kept []*project
	for i, p := range s.projects {
		if columns[0][i] > 0 {
			kept = append(kept, p)
		}
	}
	return kept, nil
}

// earlier returns what the starting policy does in a niche, commonest first.
func (t *tuning) earlier(n *niche, budget int) []space.Params {
	if t.Start == nil {
		return nil
	}
	uses := map[string]int{}
	for _, p := range n.projects {
		uses[t.Start.Lookup(p.features, budget).Class]++
	}
	classes := slices.SortedStableFunc(slices.Values(t.Start.Classes), func(a, b policy.Class) int { return uses[b.Name] - uses[a.Name] })
	var found []space.Params
	for _, class := range classes {
		if uses[class.Name] > 0 && class.Params != nil && len(found) < 3 {
			found = distinct(append(found, t.space.Adopt(class.Params), t.space.Extend(class.Params)))
		}
	}
	return found
}

func distinct(list []space.Params) []space.Params {
	var kept []space.Params
	for _, params := range list {
		if !slices.ContainsFunc(kept, func(other space.Params) bool { return reflect.DeepEqual(params, other) }) {
			kept = append(kept, params)
		}
	}
	return kept
}

// nextNiche returns the niche of the search's next trial.
func (t *tuning) nextNiche(s *search) *niche {
	// Wide studies need longer epochs, or no trial would learn from another.
	quota := max(trialsPerNiche, 4*t.Width/(len(s.niches)*len(t.searches)))
	n := slices.MinFunc(s.niches, func(a, b *niche) int { return a.opened - b.opened })
	if n.opened < quota {
		return n
	}
	s.epoch++
	parents := s.niches
	s.niches = nil
	for i, parent := range parents {
		children := parent.whole()
		if len(s.niches)+len(parents)-i < t.MaxClasses {
			children = parent.halve()
		}
		for _, child := range children {
			t.inherit(s, child, parent)
		}
		s.niches = append(s.niches, children...)
	}
	return s.niches[0]
}

// inherit starts a niche from its parent's best plans, and from those that the
// searches of the neighbouring budgets have found for the same projects.
func (t *tuning) inherit(s *search, child, parent *niche) {
	cheapness := min(max(meanSize(s.projects[training])/meanSize(child.projects), 0.4), 3)
	child.sample = newSample(child.projects, int(cheapness*float64(s.sampleSize())), s.budget, derive(t.Seed, "search", s.budget, s.epoch))
	child.incumbent = &contender{params: parent.incumbent.params}
	for _, observation := range parent.history {
		observation.Value -= parent.incumbent.level
		child.history = append(child.history, observation)
	}
	starts := []space.Params{parent.incumbent.params, t.space.Params(t.space.Centre(parent.history))}
	at := slices.Index(t.searches, s)
	for _, neighbour := range t.searches[max(at-1, 0):min(at+2, len(t.searches))] {
		if neighbour != s {
			closest := slices.MaxFunc(neighbour.niches, func(a, b *niche) int { return overlap(a, child) - overlap(b, child) })
			starts = append(starts, closest.incumbent.params)
		}
	}
	if len(child.conditions) > len(parent.conditions) {
		starts = slices.Concat(starts, t.earlier(child, s.budget), t.variations(parent.incumbent.params))
	}
	child.starts = distinct(starts)[1:]
}

// variations probe the parameters that differ most between kinds of project.
func (t *tuning) variations(params space.Params) []space.Params {
	var list []space.Params
	for _, factor := range []float64{2.5, 0.4} {
		list = append(list,
			t.space.Adopt(params.With(space.Params{"alpha": params.Number("alpha") * factor, "elite_alpha": params.Number("elite_alpha") * factor})),
			t.space.Adopt(params.With(space.Params{"parallel_share": params.Number("parallel_share") + 0.3*math.Log2(factor)})))
	}
	return list
}

func overlap(a, b *niche) (shared int) {
	inA := map[*project]bool{}
	for _, p := range a.projects {
		inA[p] = true
	}
	for _, p := range b.projects {
		if inA[p] {
			shared++
		}
	}
	return shared
}

// propose returns the parameters of a niche's trial at the given position.
func (t *tuning) propose(n *niche, position, number int) (space.Params, error) {
	const centreEvery = 6
	switch {
	case position < len(n.starts):
		return n.starts[position], nil
	case position%centreEvery == centreEvery-1 && len(n.history) > 1:
		return t.space.Params(t.space.Centre(n.history)), nil
	}
	point, err := t.space.Propose(n.history, derive(t.Seed, "trial", number))
	if err != nil {
		return nil, err
	}
	return t.space.Params(point), nil
}
