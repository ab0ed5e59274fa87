package tuner

import (
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/policy"
)

// assemble joins the trees of the budgets into a policy.
func (t *tuning) assemble(trees []*branch) *policy.Policy {
	p := &policy.Policy{Name: t.Name, Space: t.Space, Trained: t.trainedRanges(), Provenance: &policy.Provenance{
		Data: Fingerprint(t.Instances), Seed: t.Seed, Budgets: t.Budgets, Width: t.Width, MaxClasses: t.MaxClasses,
		Training: len(t.projects[training]), Validation: len(t.projects[validation]), Test: len(t.projects[test]),
		Trials: t.trials, Schedules: t.built,
	}}
	if t.Start != nil {
		p.Provenance.Start = t.Start.Name
	}
	names := map[*finalist]string{}
	var convert func(*branch) *policy.Node
	convert = func(b *branch) *policy.Node {
		if b.low != nil {
			return &policy.Node{Feature: b.feature, Threshold: b.threshold, Low: convert(b.low), High: convert(b.high)}
		}
		if names[b.finalist] == "" {
			names[b.finalist] = fmt.Sprintf("c%d", len(p.Classes)+1)
			p.Classes = append(p.Classes, policy.Class{Name: names[b.finalist], Plan: b.finalist.plan, Params: b.finalist.params})
		}
		return &policy.Node{Class: names[b.finalist]}
	}
	var from func(i int) *policy.Node
	from = func(i int) *policy.Node {
		next := i + 1
		for next < len(trees) && trees[next] == trees[i] {
			next++
		}
		if next == len(trees) {
			return convert(trees[i])
		}
		// Budgets are compared by ratio, so the nearest changes at the geometric mean.
		threshold := math.Floor(math.Sqrt(float64(t.Budgets[next-1]) * float64(t.Budgets[next])))
		return &policy.Node{Feature: policy.Budget, Threshold: threshold, Low: convert(trees[i]), High: from(next)}
	}
	p.Tree = from(0)
	return p
}

func (t *tuning) trainedRanges() map[string]policy.Range {
	ranges := map[string]policy.Range{policy.Budget: {Min: float64(t.Budgets[0]), Max: float64(slices.Max(t.Budgets))}}
	for _, name := range policy.FeatureNames() {
		span := policy.Range{Min: math.Inf(1), Max: math.Inf(-1)}
		for _, p := range slices.Concat(t.projects[training], t.projects[validation]) {
			span = policy.Range{Min: min(span.Min, p.value(name)), Max: max(span.Max, p.value(name))}
		}
		ranges[name] = policy.Range{Min: math.Floor(span.Min*100) / 100, Max: math.Ceil(span.Max*100) / 100}
	}
	return ranges
}
