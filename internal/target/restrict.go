package target

import (
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/policy"
)

// Restricted returns what is left of some parameters once a user has fixed some, and bounded others.
func Restricted(dimensions space.Dimensions, set map[string]string, ranges map[string]policy.Range) (_ space.Dimensions, err error) {
	for _, name := range slices.Sorted(maps.Keys(ranges)) {
		if dimensions, err = dimensions.Bound(name, ranges[name].Min, ranges[name].Max); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if dimensions, err = dimensions.Fix(name, set[name]); err != nil {
			return nil, err
		}
	}
	return dimensions, nil
}
