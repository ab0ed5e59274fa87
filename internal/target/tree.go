package target

import (
	"fmt"
	"math"
	"reflect"

	"github.com/rcptune/rcptune/policy"
)

// Tree is a policy's tree with the classes at its leaves, so that trees of
// several policies can be joined. Nil is a gap, which Overlay fills.
type Tree struct {
	class     *policy.Class // at a leaf
	feature   string
	threshold float64
	low, high *Tree
}

// TreeOf returns a policy's tree. Classes for which convert returns nil become gaps.
func TreeOf(p *policy.Policy, convert func(policy.Class) *policy.Class) *Tree {
	classes := map[string]*policy.Class{}
	for _, class := range p.Classes {
		classes[class.Name] = convert(class)
	}
	var from func(*policy.Node) *Tree
	from = func(node *policy.Node) *Tree {
		switch {
		case node.Class == "":
			return Split(node.Feature, node.Threshold, from(node.Low), from(node.High))
		case classes[node.Class] == nil:
			return nil
		}
		return &Tree{class: classes[node.Class]}
	}
	return from(p.Tree)
}

// Leaf returns the tree of one class.
func Leaf(class *policy.Class) *Tree { return &Tree{class: class} }

// Split returns a node, unless both its sides are the same.
func Split(feature string, threshold float64, low, high *Tree) *Tree {
	if low.Equal(high) {
		return low
	}
	return &Tree{feature: feature, threshold: threshold, low: low, high: high}
}

// Equal tells whether two trees have the same splits and classes.
func (t *Tree) Equal(other *Tree) bool {
	if t == nil || other == nil || t == other {
		return t == other
	}
	return sameClass(t.class, other.class) && t.feature == other.feature && t.threshold == other.threshold && t.low.Equal(other.low) && t.high.Equal(other.high)
}

func sameClass(a, b *policy.Class) bool { return a == b || reflect.DeepEqual(a, b) }

// Confine returns the tree with gaps wherever a feature is not above low and up to high.
func (t *Tree) Confine(feature string, low, high float64) *Tree {
	if !math.IsInf(high, 1) {
		t = Split(feature, high, t, nil)
	}
	if !math.IsInf(low, -1) {
		t = Split(feature, low, nil, t)
	}
	return t
}

// Overlay fills the gaps of a tree from another, and leaves out every branch that
// no case within a region reaches.
func (t *Tree) Overlay(under *Tree, region policy.Region) *Tree {
	switch {
	case t == nil && under == nil:
		return nil
	case t == nil:
		return under.Overlay(nil, region)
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
		return t.high.Overlay(under, high)
	case !anyHigh:
		return t.low.Overlay(under, low)
	}
	return Split(t.feature, t.threshold, t.low.Overlay(under, low), t.high.Overlay(under, high))
}

// Into gives a policy a tree without gaps, and its classes. Those that were there
// before any tuning keep their names, and the others are numbered.
func (t *Tree) Into(p *policy.Policy) *policy.Policy {
	names, own := map[*policy.Class]string{}, 0
	var from func(*Tree) *policy.Node
	from = func(t *Tree) *policy.Node {
		if t.class == nil {
			return &policy.Node{Feature: t.feature, Threshold: t.threshold, Low: from(t.low), High: from(t.high)}
		}
		for known, name := range names {
			if sameClass(known, t.class) {
				return &policy.Node{Class: name}
			}
		}
		class := *t.class
		if !class.IsShipped() && class.Name != policy.DefaultClass {
			own++
			class.Name = fmt.Sprint("c", own)
		}
		names[t.class] = class.Name
		p.Classes = append(p.Classes, class)
		return &policy.Node{Class: class.Name}
	}
	p.Tree = from(t)
	return p
}
