package search

import (
	"context"
	"maps"
	"math"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

// Choice gives an instance its configuration.
type Choice func(*Instance) space.Params

// Choose returns the classes that the validation instances confirm, after Explore. A
// leaf has no finalist where the incumbent stays, and the tree is nil if it stays everywhere.
func (s *Scarce) Choose(ctx context.Context) (tree *Tree, gains []float64, err error) {
	s.regrow(1)
	// A search that a limit has cut short gets a closing race in proportion.
	s.Allowance = min(s.Allowance, max(s.spent/(s.searchShare()-0.1), s.spent+40*s.meanShare()))
	e, whole, classes := s.models()
	single := &Tree{Finalist: &Finalist{Params: s.best(e, whole.Weights)}}
	for leaf, model := range classes {
		leaf.Finalist = &Finalist{Params: s.best(e, model.Weights)}
	}
	choices := []Choice{single.choice, s.tree.choice}
	if s.Incumbent != nil {
		choices = append(choices, s.Incumbent)
	} else if s.tree.Low == nil {
		return single, nil, nil
	}
	rows, err := s.compare(ctx, Validation, 0.7, choices)
	if err != nil {
		return nil, nil, err
	}
	tree, chosen := single, 0
	if s.tree.Low != nil && stats.Of(column(s.units(relative(rows, 1, 0)), 0)).Negative(guardLevel) {
		tree, chosen = s.tree, 1
	}
	if s.Incumbent == nil {
		return tree, nil, nil
	}
	against := s.units(relative(rows, chosen, 2))
	proven := provenLeaves(tree, against)
	for _, r := range rows {
		if math.IsInf(r.values[chosen], 1) && !math.IsInf(r.values[2], 1) {
			delete(proven, tree.leaf(r.Instance))
		}
	}
	for _, r := range against {
		if proven[tree.leaf(r.Instance)] {
			gains = append(gains, -r.values[0])
		}
	}
	if len(proven) == 0 {
		return nil, nil, nil
	}
	return tree.only(func(leaf *Tree) bool { return proven[leaf] }), gains, nil
}

func (b *Tree) choice(in *Instance) space.Params { return b.leaf(in).Finalist.Params }

// compare runs some choices on the instances of a role, and then on further seeds, while
// a part of what is left of the allowance lasts. It returns a row of costs for each run.
func (s *Scarce) compare(ctx context.Context, role Role, part float64, choices []Choice) (rows []row, _ error) {
	const mostSeeds = 20
	instances := NewSample(s.Instances[role], len(s.Instances[role]), 1, s.Seed).instances
	total, limit := mostSeeds*len(instances), s.spent+part*(s.Allowance-s.spent)
	if s.Deterministic {
		total = len(instances)
	}
	for len(rows) < total {
		var calls []call
		runs := map[string]bool{}
		for at := len(rows); at < min(total, len(rows)+runsPerTrial*s.Width); at++ {
			// Negative replicates are fresh even on an instance that the search has used.
			run, with := Run{instances[at%len(instances)], -1 - at/len(instances)}, maps.Clone(runs)
			var more []call
			for _, choice := range choices {
				more = append(more, call{choice(run.Instance), run})
				with[more[len(more)-1].key()] = true
			}
			if s.spent+float64(len(with))*s.meanShare() > limit+1e-9 {
				break
			}
			calls, runs = append(calls, more...), with
		}
		costs, err := s.measure(ctx, calls, true)
		if err != nil || calls == nil {
			return rows, err
		}
		for at := 0; at < len(calls); at += len(choices) {
			rows = append(rows, row{calls[at].run.Instance, costs[at : at+len(choices)]})
		}
		s.report(map[Role]string{Validation: "choosing", Test: "scoring"}[role])
	}
	return rows, nil
}

// relative returns how far one column lies above another, beside a column of zeros.
func relative(rows []row, a, b int) (result []row) {
	for _, r := range rows {
		result = append(result, row{r.Instance, []float64{Relative(r.values[a], r.values[b]), 0}})
	}
	return result
}

// units returns a row for each instance or, if they are too few to judge by, for each run.
func (s *Scarce) units(rows []row) []row {
	if len(s.Instances[Validation]) < leastEvidence {
		return rows
	}
	return byInstance(rows)
}

func byInstance(rows []row) (means []row) {
	own := map[*Instance][]row{}
	for _, r := range rows {
		if own[r.Instance] = append(own[r.Instance], r); len(own[r.Instance]) == 1 {
			means = append(means, row{Instance: r.Instance})
		}
	}
	for i, mean := range means {
		for _, sum := range sums(own[mean.Instance]) {
			means[i].values = append(means[i].values, sum/float64(len(own[mean.Instance])))
		}
	}
	return means
}

// Score is how a choice fares on the test instances, with a value for each.
type Score struct {
	Costs []float64
	// Gains are the first choice's over this one, as Relative measures them.
	Gains []float64
	Seeds int
}

// Score spends the rest of the allowance on the test instances, after Choose.
func (s *Scarce) Score(ctx context.Context, choices ...Choice) (scores []Score, _ error) {
	rows, err := s.compare(ctx, Test, 1, choices)
	means := byInstance(rows)
	for c := range choices {
		scores = append(scores, Score{column(means, c), column(byInstance(relative(rows, c, 0)), 0), len(rows) / max(len(means), 1)})
	}
	return scores, err
}

// Done returns the number of finished trials, and of the runs made.
func (s *Scarce) Done() (trials, runs int) { return s.trials, len(s.charged) }
