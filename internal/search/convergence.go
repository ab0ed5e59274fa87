package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

// A search in epochs has converged once its latest two, which are over half of its work, have
// gained next to nothing. A study with only a time limit then looks elsewhere: it climbs once more from a
// fresh start, then searches at a larger budget, and then ends.
const (
	comparedEpochs = 2
	// firstCheck is the first epoch after which the niches can be as fine as usual.
	firstCheck = 3
	// negligible is a gain that is not worth doubling the time for, as a share of the cost.
	negligible = 0.003
	// A check takes checkShare of the climb's runs for each side, within these limits.
	checkShare                     = 0.04
	fewestCheckRuns, mostCheckRuns = 100, 20_000
	// The search that is added has this factor on the largest budget, unless that gives more than largestAdded.
	addedFactor  = 10
	largestAdded = 100_000
)

// earlierSide ends the method of the favourites that a check compares with.
const earlierSide = ", earlier"

// climb is a search's course from one start.
type climb struct {
	number     int
	runsBefore int
	// favourites has, for each epoch that has ended, the niches' incumbents at its end.
	favourites []Choice
}

// watch looks at each search whose epoch has ended. With onlyStored, as while trials are
// replayed, it repeats the checks that were made, and makes no other.
func (s *Study) watch(ctx context.Context, onlyStored bool) error {
	for _, b := range s.searches {
		if b.hasConverged || !b.isEpochOver() || len(b.climb.favourites) > b.epoch {
			continue
		}
		b.climb.favourites = append(b.climb.favourites, b.favourites())
		name := fmt.Sprintf("climb %d at %d, epoch %d", b.climb.number+1, b.budget, b.epoch+1)
		isWanted := s.Trials == 0 && !onlyStored || s.ledger.hasCheck(name)
		if b.epoch < firstCheck || !isWanted {
			continue
		}
		if isLevel, err := b.isLevel(ctx, name); err != nil {
			return err
		} else if isLevel {
			b.endClimb()
		}
	}
	return s.addLargerBudget(ctx)
}

func (b *budgetSearch) favourites() Choice {
	algorithms := map[*Instance]Algorithm{}
	for _, n := range b.niches {
		algorithm := b.study.Target.Configure(n.incumbent())
		for _, in := range n.instances {
			algorithms[in] = algorithm
		}
	}
	return func(in *Instance) Algorithm { return algorithms[in] }
}

// isLevel tells whether the latest epochs have gained next to nothing, and the runs are enough to say so.
func (b *budgetSearch) isLevel(ctx context.Context, name string) (bool, error) {
	s := b.study
	size := min(max(int(checkShare*float64(b.runs-b.climb.runsBefore)), fewestCheckRuns), mostCheckRuns)
	sample := NewSample(b.instances[Training], size, b.budget, Derive(s.Seed, name))
	contenders := []Contender{{name, b.climb.favourites[b.epoch]}, {name + earlierSide, b.climb.favourites[b.epoch-comparedEpochs]}}
	columns, err := measureAll(ctx, sample, contenders, func(method string) runner {
		return s.recorded(Label{Stage: ConvergenceStage, Method: method})
	})
	if err != nil {
		return false, err
	}
	table := tableOf(sample, columns).comparable(s.traits.Relative)
	excess := table.excess(challenger, holder)
	least := negligible * math.Abs(stats.Of(table.Column(holder)).Mean)
	isPrecise := excess.SE() <= least || size == mostCheckRuns
	return isPrecise && -excess.Mean <= max(least, excess.SE()), nil
}

// endClimb begins the second climb, from the start that is least like the first, or else ends the search.
// What the first has found joins the closing race.
func (b *budgetSearch) endClimb() {
	if b.climb.number > 0 || b.isAdded {
		b.hasConverged = true
		return
	}
	b.veterans = b.found()
	b.climb = climb{number: 1, runsBefore: b.runs}
	b.epoch = 0
	starts := b.study.Target.Starts(b.instances[Training], b.budget)
	fresh := starts[len(starts)-1]
	b.plant(fresh)
	b.divideByFamily(fresh, func(*niche) []space.Params { return []space.Params{fresh} })
}

// hasConverged tells whether the study has nowhere left to look.
func (s *Study) hasConverged() bool {
	return !slices.ContainsFunc(s.searches, func(b *budgetSearch) bool { return !b.hasConverged })
}

// addLargerBudget does so once all the given ones have converged. Its search begins where the largest has ended.
func (s *Study) addLargerBudget(ctx context.Context) error {
	largest := s.searches[len(s.searches)-1]
	if !s.hasConverged() || largest.isAdded || addedFactor*largest.budget > largestAdded {
		return nil
	}
	b, err := s.newSearch(ctx, addedFactor*largest.budget)
	if err != nil {
		return err
	}
	b.isAdded = true
	s.searches = append(s.searches, b)
	for _, n := range b.niches {
		usual := n.incumbent()
		n.proposer.Tell(proposer.Result{By: Start, Test: proposer.Appointment, Params: b.space.Params(b.space.Point(usual.With(b.borrowed(n)[0]))), Replaces: usual})
		b.challenge(n, usual)
	}
	return nil
}

// endsByConvergence leaves a limit on trials alone, since that is a promise of so many.
func (s *Study) endsByConvergence() bool { return s.hasConverged() && s.Trials == 0 && !s.KeepGoing }
