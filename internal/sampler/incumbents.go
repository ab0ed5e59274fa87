package sampler

import (
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// newHolders returns the policies that a study must beat, within its space. The
// first stays wherever nothing proves better: the shipped policy, with the classes
// that earlier runs have proved against it. Other earlier policies compete with the
// study's own results, and so does the shipped one itself.
func (s *sampler) newHolders(earlierOnes []*policy.Policy) (trees []*target.Tree) {
	var shipped *target.Tree
	if !s.FromNothing {
		shipped = target.TreeOf(s.shipped, func(class policy.Class) *policy.Class {
			class = *s.admit(s.shipped, class)
			class.Name = policy.ShippedPrefix + class.Name
			return &class
		})
		trees = append(trees, shipped)
	}
	for _, earlier := range earlierOnes {
		if shipped != nil && samePolicy(earlier, s.shipped) {
			continue
		}
		own := target.TreeOf(earlier, func(class policy.Class) *policy.Class {
			if class.IsShipped() && shipped != nil {
				return nil
			}
			return s.admit(earlier, class)
		}).Overlay(shipped, policy.Region{})
		proven := earlier.Space == s.Plans.Name && slices.ContainsFunc(earlier.Classes, policy.Class.IsShipped)
		switch {
		case own.Equal(shipped):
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
func (s *sampler) admit(from *policy.Policy, class policy.Class) *policy.Class {
	if from.Space == s.Plans.Name && !s.Restricted {
		return &class
	}
	params := s.Plans.Adopt(class.Params)
	return &policy.Class{Name: class.Name, Plan: s.Plans.Plan(params), Params: params}
}

// runnableShipped is the shipped policy as far as the study's restrictions allow it. That is the
// best that the user could run without tuning.
func (s *sampler) runnableShipped() *policy.Policy {
	admit := func(class policy.Class) *policy.Class { return s.admit(s.shipped, class) }
	return target.TreeOf(s.shipped, admit).Into(new(policy.Policy))
}
