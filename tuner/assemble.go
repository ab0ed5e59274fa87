package tuner

import (
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/policy"
)

// assemble joins the trees of the budgets into a policy.
func (t *tuning) assemble(result search.Result) *policy.Policy {
	p := &policy.Policy{Name: t.Name, Space: t.Space, Trained: t.trainedRanges(), Provenance: &policy.Provenance{
		Data: Fingerprint(t.Instances), Seed: t.Seed, Budgets: t.Budgets, Width: t.Width, MaxClasses: t.MaxClasses,
		Training: len(t.target.roles[search.Training]), Validation: len(t.target.roles[search.Validation]), Test: len(t.target.roles[search.Test]),
		Trials: result.Trials, Schedules: result.Work,
	}}
	if t.Start != nil {
		p.Provenance.Start = t.Start.Name
	}
	names := map[*space.Params]string{}
	var convert func(*search.Tree) *policy.Node
	convert = func(b *search.Tree) *policy.Node {
		if b.Low != nil {
			return &policy.Node{Feature: b.Feature, Threshold: b.Threshold, Low: convert(b.Low), High: convert(b.High)}
		}
		if names[b.Configuration()] == "" {
			names[b.Configuration()] = fmt.Sprintf("c%d", len(p.Classes)+1)
			p.Classes = append(p.Classes, policy.Class{Name: names[b.Configuration()], Plan: t.target.space.Plan(*b.Configuration()), Params: *b.Configuration()})
		}
		return &policy.Node{Class: names[b.Configuration()]}
	}
	var from func(i int) *policy.Node
	from = func(i int) *policy.Node {
		next := i + 1
		for next < len(result.Budgets) && result.Budgets[next].Classes == result.Budgets[i].Classes {
			next++
		}
		if next == len(result.Budgets) {
			return convert(result.Budgets[i].Classes)
		}
		// Budgets are compared by ratio, so the nearest changes at the geometric mean.
		threshold := math.Floor(math.Sqrt(float64(t.Budgets[next-1]) * float64(t.Budgets[next])))
		return &policy.Node{Feature: policy.Budget, Threshold: threshold, Low: convert(result.Budgets[i].Classes), High: from(next)}
	}
	p.Tree = from(0)
	return p
}

func (t *tuning) trainedRanges() map[string]policy.Range {
	ranges := map[string]policy.Range{policy.Budget: {Min: float64(t.Budgets[0]), Max: float64(slices.Max(t.Budgets))}}
	for _, name := range policy.FeatureNames() {
		span := policy.Range{Min: math.Inf(1), Max: math.Inf(-1)}
		for _, p := range slices.Concat(t.target.roles[search.Training], t.target.roles[search.Validation]) {
			span = policy.Range{Min: min(span.Min, p.Features[name]), Max: max(span.Max, p.Features[name])}
		}
		ranges[name] = policy.Range{Min: math.Floor(span.Min*100) / 100, Max: math.Ceil(span.Max*100) / 100}
	}
	return ranges
}
