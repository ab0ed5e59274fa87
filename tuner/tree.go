package tuner

import (
	"fmt"
	"math"

	"github.com/rcptune/rcptune/policy"
)

// tree is a policy's tree with the classes at its leaves, so that trees of
// several policies can be joined. Nil is a gap, which overlay fills.
type tree struct {
	class     *policy.Class // at a leaf
	feature   string
	threshold float64
	low, high *tree
}

// treeOf returns a policy's tree. Classes for which convert returns nil become gaps.
func treeOf(p *policy.Policy, convert func(policy.Class) *policy.Class) *tree {
	classes := map[string]*policy.Class{}
	for _, class := range p.Classes {
		classes[class.Name] = convert(class)
	}
	var from func(*policy.Node) *tree
	from = func(node *policy.Node) *tree {
		switch {
		case node.Class == "":
			return split(node.Feature, node.Threshold, from(node.Low), from(node.High))
		case classes[node.Class] == nil:
			return nil
		}
		return &tree{class: classes[node.Class]}
	}
	return from(p.Tree)
}

// split returns a node, unless both its sides are the same.
func split(feature string, threshold float64, low, high *tree) *tree {
	if low.equal(high) {
		return low
	}
	return &tree{feature: feature, threshold: threshold, low: low, high: high}
}

func (t *tree) equal(other *tree) bool {
	if t == nil || other == nil || t == other {
		return t == other
	}
	return t.class == other.class && t.feature == other.feature && t.threshold == other.threshold && t.low.equal(other.low) && t.high.equal(other.high)
}

// confine returns the tree with gaps wherever a feature is not above low and up to high.
func (t *tree) confine(feature string, low, high float64) *tree {
	if !math.IsInf(high, 1) {
		t = split(feature, high, t, nil)
	}
	if !math.IsInf(low, -1) {
		t = split(feature, low, nil, t)
	}
	return t
}

// overlay fills the gaps of a tree from another, and leaves out every branch that
// no case within a region reaches.
func (t *tree) overlay(under *tree, region policy.Region) *tree {
	switch {
	case t == nil && under == nil:
		return nil
	case t == nil:
		return under.overlay(nil, region)
	case t.class != nil:
		return t
	}
	side := func(low, high float64) (policy.Region, bool) {
		return region.Intersect(policy.Region{Limits: map[string]policy.Range{t.feature: {Min: low, Max: high}}})
	}
	low, anyLow := side(math.Inf(-1), t.threshold)
	high, anyHigh := side(t.threshold, math.Inf(1))
	switch {
	case !anyLow:
		return t.high.overlay(under, high)
	case !anyHigh:
		return t.low.overlay(under, low)
	}
	return split(t.feature, t.threshold, t.low.overlay(under, low), t.high.overlay(under, high))
}

// into gives a policy a tree without gaps, and its classes. Those of the shipped
// policy keep their names, and the others are numbered.
func (t *tree) into(p *policy.Policy) *policy.Policy {
	names, own := map[*policy.Class]string{}, 0
	var from func(*tree) *policy.Node
	from = func(t *tree) *policy.Node {
		if t.class == nil {
			return &policy.Node{Feature: t.feature, Threshold: t.threshold, Low: from(t.low), High: from(t.high)}
		}
		if names[t.class] == "" {
			class := *t.class
			if !class.IsShipped() {
				own++
				class.Name = fmt.Sprint("c", own)
			}
			names[t.class], p.Classes = class.Name, append(p.Classes, class)
		}
		return &policy.Node{Class: names[t.class]}
	}
	p.Tree = from(t)
	return p
}
