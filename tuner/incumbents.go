package tuner

import (
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/policy"
)

// incumbents returns the policies that a study must beat, within its space. The
// first stays wherever nothing proves better: the shipped policy, with the classes
// that earlier runs have proved against it. Other earlier policies compete with the
// study's own results, and so does the shipped one itself.
func (t *tuning) incumbents(earlierOnes []*policy.Policy) (trees []*tree) {
	var shipped *tree
	if !t.FromNothing {
		shipped = treeOf(t.shipped, func(class policy.Class) *policy.Class {
			class = *t.admit(t.shipped, class)
			class.Name = policy.ShippedPrefix + class.Name
			return &class
		})
		trees = append(trees, shipped)
	}
	for _, earlier := range earlierOnes {
		if shipped != nil && samePolicy(earlier, t.shipped) {
			continue
		}
		own := treeOf(earlier, func(class policy.Class) *policy.Class {
			if class.IsShipped() && shipped != nil {
				return nil
			}
			return t.admit(earlier, class)
		}).overlay(shipped, policy.Region{})
		proven := earlier.Space == t.Space && slices.ContainsFunc(earlier.Classes, policy.Class.IsShipped)
		switch {
		case own.equal(shipped):
		case proven || shipped == nil:
			trees = slices.Insert(trees, 0, own)
		default:
			trees = append(trees, own)
		}
	}
	return trees
}

func samePolicy(a, b *policy.Policy) bool { return reflect.DeepEqual(a, b) }

// admit returns a class with a plan that the study's space allows: its own if
// possible, and otherwise the nearest.
func (t *tuning) admit(from *policy.Policy, class policy.Class) *policy.Class {
	restricted := len(t.Set)+len(t.Ranges) > 0
	if from.Space == t.Space && !restricted {
		return &class
	}
	params := t.target.space.Adopt(class.Params)
	return &policy.Class{Name: class.Name, Plan: t.target.space.Plan(params), Params: params}
}
