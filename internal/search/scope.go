package search

import (
	"maps"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/accept"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/selector"
)

// A large gain on one set carries a row through the acceptance test, where a small loss on another
// is too slight to show. So a row is put forward only near the sets that have themselves gained.

// setsThatGain lists those on which a column clearly beats the first, which is the baseline's.
func setsThatGain(means history.Table, column int) (sets []string) {
	bySet := map[string][]accept.Pair{}
	for _, r := range means {
		if !math.IsInf(max(r.Costs[column], r.Costs[0]), 1) {
			bySet[r.Set] = append(bySet[r.Set], accept.Pair{Challenger: r.Costs[column], Baseline: r.Costs[0]})
		}
	}
	for _, set := range slices.Sorted(maps.Keys(bySet)) {
		if accept.Judge(bySet[set]).IsAccepted {
			sets = append(sets, set)
		}
	}
	return sets
}

// scopeOf goes by all of a row's sets if none has gained alone.
func (s *Study) scopeOf(row Row) selector.Conditions {
	evidence := matching(slices.Concat(s.traits.Instances[Training], s.traits.Instances[Validation]), row.Conditions)
	if row.gainsOn != nil {
		evidence = filter(evidence, func(in *history.Instance) bool { return slices.Contains(row.gainsOn, in.Set) })
	}
	return s.Target.Scope(evidence)
}
