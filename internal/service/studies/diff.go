package studies

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
	"github.com/rcptune/rcptune/store"
)

// Change is a setting that two policies give differently to the same cases.
type Change struct {
	Where string `json:"where"`
	What  string `json:"what"`
	From  string `json:"from"`
	To    string `json:"to"`
}

// Diff compares two versions of a study's policy.
func Diff(ctx context.Context, db *store.Store, study string, from, to int) ([]Change, error) {
	var policies [2]*policy.Policy
	for i, number := range []int{from, to} {
		version, err := db.Version(ctx, study, number)
		if err != nil {
			return nil, err
		}
		if policies[i], err = version.Policy(); err != nil {
			return nil, err
		}
	}
	return Changes(policies[0], policies[1]), nil
}

// Changes compares two policies. Their classes need not match: it looks at each region
// in which a class of one overlaps a class of the other.
func Changes(from, to *policy.Policy) []Change {
	changes, later := []Change{}, to.Regions()
	for _, a := range from.Regions() {
		for _, b := range later {
			shared, overlaps := a.Intersect(b)
			if !overlaps || reflect.DeepEqual(a.Class, b.Class) {
				continue
			}
			was, now := settingsOf(*a.Class), settingsOf(*b.Class)
			names := slices.Concat(slices.Collect(maps.Keys(was)), slices.Collect(maps.Keys(now)))
			slices.Sort(names)
			for _, name := range slices.Compact(names) {
				if was[name] != now[name] {
					changes = append(changes, Change{shared.String(), name, was[name], now[name]})
				}
			}
		}
	}
	return changes
}

// settingsOf lists a program's parameters, or a plan's fields with its passes in words.
func settingsOf(class policy.Class) map[string]string {
	plan := class.Plan
	if class.Args != nil {
		settings := map[string]string{}
		for name, value := range class.Params {
			settings[name] = fmt.Sprint(value)
		}
		return settings
	}
	describe := func(passes []solver.Pass, alpha solver.Course, greedy int) policy.Row {
		return policy.Single("", solver.Plan{Passes: passes, Alpha: alpha, Greedy: greedy}).Rows()[0]
	}
	row := describe(plan.Passes, plan.Alpha, plan.Greedy)
	settings := map[string]string{"alpha": row.Alpha, "passes": row.Passes}
	for i, weights := range plan.Learned {
		for term, weight := range weights {
			settings[fmt.Sprintf("learned rule %d: %s", i+1, term)] = fmt.Sprint(weight)
		}
	}
	if plan.Elite == nil {
		return settings
	}
	var fields map[string]any
	data, _ := json.Marshal(plan.Elite) // a valid plan always encodes
	_ = json.Unmarshal(data, &fields)
	row = describe(plan.Elite.Passes, plan.Elite.Alpha, 0)
	fields["alpha"], fields["passes"] = row.Alpha, row.Passes
	for name, value := range fields {
		settings["elite "+strings.ReplaceAll(name, "_", " ")] = fmt.Sprint(value)
	}
	return settings
}
