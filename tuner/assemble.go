package tuner

import (
	"cmp"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
)

// assemble lays the classes that the search has proved over the first incumbent.
func (t *tuning) assemble(result search.Result) *policy.Policy {
	p := &policy.Policy{Name: t.Name, Space: t.Space, Trained: t.trainedRanges(), Provenance: &policy.Provenance{
		Data: Fingerprint(t.Instances), Seed: t.Seed, Budgets: t.Budgets, Width: t.Width, MaxClasses: t.MaxClasses,
		Training: len(t.target.roles[search.Training]), Validation: len(t.target.roles[search.Validation]), Test: len(t.target.roles[search.Test]),
		Trials: result.Trials, Schedules: result.Work,
	}}
	if len(t.target.origins) > 0 {
		p.Provenance.Start = t.target.origins[0].Name
	}
	var whole *tree
	if t.trees != nil {
		whole = t.trees[0]
	}
	classes := map[*search.Finalist]*tree{}
	var convert func(*search.Tree) *tree
	convert = func(node *search.Tree) *tree {
		switch finalist := node.Finalist; {
		case node.Low != nil:
			return split(node.Feature, node.Threshold, convert(node.Low), convert(node.High))
		case finalist == nil:
			return nil
		case finalist.Params == nil:
			return t.trees[finalist.Incumbent]
		case classes[finalist] == nil:
			classes[finalist] = &tree{class: &policy.Class{Plan: t.target.space.Plan(finalist.Params), Params: finalist.Params}}
		}
		return classes[node.Finalist]
	}
	for i, budget := range result.Budgets {
		low, high := t.band(i)
		for _, region := range budget.Regions {
			whole = confineTo(convert(region.Classes), region.Box).confine(policy.Budget, low, high).overlay(whole, policy.Region{})
		}
	}
	return whole.into(p)
}

// bandFactor is how far from a tuned budget its plans replace an incumbent's.
const bandFactor = 2

// band returns the budgets, above low and up to high, that take the plans of the
// i-th. Budgets compare by ratio, so the nearest changes at the geometric mean.
func (t *tuning) band(i int) (low, high float64) {
	budget := float64(t.Budgets[i])
	if low, high = math.Inf(-1), math.Inf(1); i > 0 {
		low = math.Floor(math.Sqrt(budget * float64(t.Budgets[i-1])))
	}
	if i+1 < len(t.Budgets) {
		high = math.Floor(math.Sqrt(budget * float64(t.Budgets[i+1])))
	}
	if t.trees == nil {
		return low, high
	}
	if budget > 1 {
		low = max(low, math.Floor(budget/bandFactor))
	}
	return low, min(high, bandFactor*budget-1)
}

// confineTo leaves gaps outside a box, but makes no split that no project could reach.
func confineTo(t *tree, box map[string]search.Span) *tree {
	for _, name := range slices.Backward(policy.FeatureNames()) {
		span, bounded := box[name]
		if !bounded {
			continue
		}
		if span.Min < 0 || span.Min < 1 && name == "resources" {
			span.Min = math.Inf(-1)
		}
		if span.Max >= 1 && (name == "rs" || name == "rf" || name == "os") {
			span.Max = math.Inf(1)
		}
		t = t.confine(name, span.Min, span.Max)
	}
	return t
}

// trainedRanges covers the study's instances, and those of the classes that it inherits.
func (t *tuning) trainedRanges() map[string]policy.Range {
	ranges := map[string]policy.Range{policy.Budget: {Min: float64(t.Budgets[0]), Max: float64(slices.Max(t.Budgets))}}
	for _, name := range policy.FeatureNames() {
		span := policy.Range{Min: math.Inf(1), Max: math.Inf(-1)}
		for _, p := range slices.Concat(t.target.roles[search.Training], t.target.roles[search.Validation]) {
			span = policy.Range{Min: min(span.Min, p.Features[name]), Max: max(span.Max, p.Features[name])}
		}
		ranges[name] = policy.Range{Min: math.Floor(span.Min*100) / 100, Max: math.Ceil(span.Max*100) / 100}
	}
	if earlier := cmp.Or(t.Previous, t.Start); earlier != nil && !samePolicy(earlier, t.shipped) {
		for name, span := range ranges {
			if theirs, known := earlier.Trained[name]; known {
				ranges[name] = policy.Range{Min: min(span.Min, theirs.Min), Max: max(span.Max, theirs.Max)}
			}
		}
	}
	return ranges
}
