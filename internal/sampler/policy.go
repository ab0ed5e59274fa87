package sampler

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

func (s *sampler) Frame() *policy.Policy {
	p := &policy.Policy{Space: s.Plans.Name, Trained: s.trainedRanges(), Provenance: &policy.Provenance{Data: Fingerprint(slices.Collect(maps.Keys(s.byHash)))}}
	if len(s.origins) > 0 {
		p.Provenance.Start = s.origins[0].Name
	}
	return p
}

func (s *sampler) Class(params space.Params) policy.Class {
	return policy.Class{Plan: s.Plans.Plan(params), Params: params}
}

func (s *sampler) Holders() []*target.Tree { return s.holders }

func (s *sampler) Finish(*policy.Policy) {}

// Confine makes no split that no project could reach.
func (s *sampler) Confine(classes *target.Tree, box map[string]search.Span, budget int) *target.Tree {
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
		classes = classes.Confine(name, span.Min, span.Max)
	}
	low, high := s.band(slices.Index(s.Budgets, budget))
	return classes.Confine(policy.Budget, low, high)
}

// bandFactor is how far from a tuned budget its plans replace an incumbent's.
const bandFactor = 2

// band returns the budgets, above low and up to high, that take the plans of the
// i-th. Budgets compare by ratio, so the nearest changes at the geometric mean.
func (s *sampler) band(i int) (low, high float64) {
	budget := float64(s.Budgets[i])
	low, high = math.Inf(-1), math.Inf(1)
	if i > 0 {
		low = math.Floor(math.Sqrt(budget * float64(s.Budgets[i-1])))
	}
	if i+1 < len(s.Budgets) {
		high = math.Floor(math.Sqrt(budget * float64(s.Budgets[i+1])))
	}
	if s.holders == nil {
		return low, high
	}
	if budget > 1 {
		low = max(low, math.Floor(budget/bandFactor))
	}
	return low, min(high, bandFactor*budget-1)
}

// trainedRanges covers the study's instances, and those of the classes that it inherits.
func (s *sampler) trainedRanges() map[string]policy.Range {
	ranges := map[string]policy.Range{policy.Budget: {Min: float64(s.Budgets[0]), Max: float64(slices.Max(s.Budgets))}}
	for _, name := range policy.FeatureNames() {
		span := target.Trained(s.roles, name)
		ranges[name] = policy.Range{Min: math.Floor(span.Min*100) / 100, Max: math.Ceil(span.Max*100) / 100}
	}
	if earlier := cmp.Or(s.Previous, s.Start); earlier != nil && !samePolicy(earlier, s.shipped) {
		for name, span := range ranges {
			if theirs, known := earlier.Trained[name]; known {
				ranges[name] = policy.Range{Min: min(span.Min, theirs.Min), Max: max(span.Max, theirs.Max)}
			}
		}
	}
	return ranges
}
