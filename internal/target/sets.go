package target

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/history"
)

// mostSets keep their names. The smaller ones become one, so that a summary stays short.
const mostSets = 12

const otherSets = "other sets"

// SettleSets gives the instances the sets that a study tells apart. Each begins with its folder's name.
// If a folder has both known and new instances, those are two sets.
func SettleSets(roles search.Roles, known []string) {
	all := slices.Concat(roles[:]...)
	mergeSmallSets(all)
	isKnown := map[string]bool{}
	for _, key := range known {
		isKnown[key] = true
	}
	hasKnown, hasNew := map[string]bool{}, map[string]bool{}
	for _, in := range all {
		hasKnown[in.Set] = hasKnown[in.Set] || isKnown[in.Key]
		hasNew[in.Set] = hasNew[in.Set] || !isKnown[in.Key]
	}
	for _, in := range all {
		folder := in.Set
		in.Set = cmp.Or(folder, "instances")
		switch {
		case !hasKnown[folder] || !hasNew[folder]:
		case isKnown[in.Key]:
			in.Set += " (old)"
		default:
			in.Set += " (new)"
		}
	}
}

func mergeSmallSets(instances []*history.Instance) {
	bySet := groupBySet(instances)
	if len(bySet) <= mostSets {
		return
	}
	for _, name := range largestFirst(bySet)[mostSets-1:] {
		for _, in := range bySet[name] {
			in.Set = otherSets
		}
	}
}

func groupBySet(instances []*history.Instance) map[string][]*history.Instance {
	bySet := map[string][]*history.Instance{}
	for _, in := range instances {
		bySet[in.Set] = append(bySet[in.Set], in)
	}
	return bySet
}

func largestFirst(bySet map[string][]*history.Instance) []string {
	names := slices.Sorted(maps.Keys(bySet))
	slices.SortStableFunc(names, func(a, b string) int { return len(bySet[b]) - len(bySet[a]) })
	return names
}
