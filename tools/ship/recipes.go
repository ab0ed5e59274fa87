package main

import (
	"maps"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/families"
	"github.com/rcptune/rcptune/policy"
)

// recipe is how one space is tuned.
type recipe struct {
	trials int // of each step
	set    map[string]string
	ranges map[string]policy.Range
	steps  []step
}

// step is one study, which begins with the policy of the step before.
type step struct {
	suffix  string // of the study's name
	budgets []int
	counts  map[string]int // of the instances, by family
}

var (
	// Longer runs repair what a rule gets wrong, so it is these that depend on the family.
	shortRuns = step{budgets: []int{1, 10, 100}, counts: map[string]int{families.Everything: 12_000}}
	// One pass is greedy, so only more instances can tell its rules apart, and not more seeds.
	onePass = step{
		suffix: " in one pass", budgets: []int{1},
		counts: map[string]int{"crowded": 8000, "backbones": 5000, "shops": 2000, "small": 8000},
	}
)

// The restrictions keep to the fastest kernels. Without learned rules, one pass has little to tune.
var recipes = map[string]recipe{
	"paper":     {trials: 5000, steps: []step{shortRuns}},
	"justified": {trials: 7000, steps: []step{shortRuns, onePass}, set: map[string]string{"bidirectional_share": "0"}},
	"full": {
		trials: 9000, steps: []step{shortRuns, onePass},
		set:    map[string]string{"bidirectional_share": "0", "elite_serial": "sorted"},
		ranges: map[string]policy.Range{"elite_parallel_share": {Max: 0.2}},
	},
}

func (s step) instances(everywhere bool) (all []*instance.Instance, _ error) {
	for _, family := range slices.Sorted(maps.Keys(s.counts)) {
		generated, err := families.Generate(family, s.counts[family])
		if err != nil {
			return nil, err
		}
		all = append(all, generated...)
	}
	if !everywhere {
		all = slices.DeleteFunc(all, hasUsualStrength)
	}
	return all, nil
}

// hasUsualStrength tells whether a project's RS is like PSPLIB's, where the policies are tuned out.
// Among so many such projects, a study finds little for the others.
func hasUsualStrength(in *instance.Instance) bool {
	const tightest, loosest = 0.04, 0.9
	strength := features.Of(in).RS
	return strength > tightest && strength < loosest
}
