package program

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/policy"
)

func (s *Study) single(params space.Params) *policy.Policy {
	const name = policy.DefaultClass
	return &policy.Policy{Space: policy.ProgramSpace, Tree: &policy.Node{Class: name}, Classes: []policy.Class{{Name: name, Params: params, Args: s.Args(params)}}}
}

// assemble lays the classes that the search has proved over the incumbent.
func (s *Study) assemble(roles search.Roles, proved *search.Tree, incumbent *policy.Policy) *policy.Policy {
	p := &policy.Policy{Name: s.Name, Space: policy.ProgramSpace, Trained: map[string]policy.Range{}, Provenance: &policy.Provenance{
		Data: s.Data(), Seed: s.Settings.Seed, Budgets: s.Settings.Budgets, Width: s.Settings.Width, MaxClasses: s.Settings.MaxClasses,
		Training: len(roles[search.Training]), Validation: len(roles[search.Validation]), Test: len(roles[search.Test]),
	}}
	for _, name := range s.FeatureNames() {
		span := policy.Range{Min: math.Inf(1), Max: math.Inf(-1)}
		for _, in := range slices.Concat(roles[search.Training], roles[search.Validation]) {
			span = policy.Range{Min: min(span.Min, in.Features[name]), Max: max(span.Max, in.Features[name])}
		}
		p.Trained[name] = span
	}
	var kept func(*policy.Node) *search.Tree
	kept = func(node *policy.Node) *search.Tree {
		if at := slices.IndexFunc(incumbent.Classes, func(c policy.Class) bool { return c.Name == node.Class }); at >= 0 {
			return &search.Tree{Finalist: &search.Finalist{Params: incumbent.Classes[at].Params}}
		}
		return &search.Tree{Feature: node.Feature, Threshold: node.Threshold, Low: kept(node.Low), High: kept(node.High)}
	}
	var convert func(*search.Tree) *policy.Node
	convert = func(tree *search.Tree) *policy.Node {
		switch {
		case tree == nil || tree.Low == nil && tree.Finalist == nil:
			return convert(kept(incumbent.Tree))
		case tree.Low == nil:
			return &policy.Node{Class: s.classOf(p, tree.Finalist.Params)}
		}
		node := &policy.Node{Feature: tree.Feature, Threshold: tree.Threshold, Low: convert(tree.Low), High: convert(tree.High)}
		if reflect.DeepEqual(node.Low, node.High) {
			return node.Low
		} else if !slices.Contains(p.Features, tree.Feature) {
			p.Features = append(p.Features, tree.Feature)
		}
		return node
	}
	p.Tree = convert(proved)
	return p
}

// classOf returns the name of a configuration's class, which it adds if it is new.
func (s *Study) classOf(p *policy.Policy, params space.Params) string {
	if at := slices.IndexFunc(p.Classes, func(c policy.Class) bool { return reflect.DeepEqual(space.Params(c.Params), params) }); at >= 0 {
		return p.Classes[at].Name
	}
	name := fmt.Sprint("c", len(p.Classes)+1)
	if len(s.Initial) > 0 && reflect.DeepEqual(s.Initial[0], params) {
		name = policy.DefaultClass
	}
	p.Classes = append(p.Classes, policy.Class{Name: name, Params: params, Args: s.Args(params)})
	return name
}
