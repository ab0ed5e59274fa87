package tuner

import (
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// assemble lays the classes that the search has chosen over the first incumbent.
func (t *tuning) assemble(result search.Result) *policy.Policy {
	var whole *target.Tree
	if holders := t.target.Holders(); holders != nil {
		whole = holders[0]
	}
	for _, budget := range result.Budgets {
		for _, region := range budget.Regions {
			whole = t.target.Confine(t.convert(region.Classes), region).Overlay(whole, policy.Region{})
		}
	}
	p := whole.Into(t.target.Frame())
	p.Name = t.Name
	t.describe(p.Provenance)
	p.Provenance.Unproved = t.unproved(p, result)
	t.target.Finish(p)
	return p
}

func (t *tuning) convert(node *search.Tree) *target.Tree {
	switch finalist := node.Finalist; {
	case node.Low != nil:
		return target.Split(node.Feature, node.Threshold, t.convert(node.Low), t.convert(node.High))
	case finalist == nil:
		return nil
	case finalist.Params == nil:
		return t.target.Holders()[finalist.Incumbent]
	}
	return target.Leaf(new(t.target.Class(node.Finalist.Params)))
}

func (t *tuning) describe(record *policy.Provenance) {
	roles := t.target.Traits().Instances
	record.Training = len(roles[search.Training])
	record.Validation = len(roles[search.Validation])
	record.Test = len(roles[search.Test])
	record.Seed = t.Seed
	record.Budgets = t.Budgets
	record.Width = t.Width
	record.MaxClasses = t.MaxClasses
	record.Proposer = t.Proposer
	record.Set = t.Set
	record.Ranges = t.Ranges
}

// unproved names the classes that have replaced an incumbent without the guard's proof.
func (t *tuning) unproved(p *policy.Policy, result search.Result) (names []string) {
	if t.target.Holders() == nil {
		return nil
	}
	var keys []string
	for _, budget := range result.Budgets {
		for _, region := range budget.Regions {
			for _, leaf := range region.Classes.Leaves() {
				if leaf.Finalist != nil && !leaf.Proved {
					keys = append(keys, leaf.Finalist.Params.Key())
				}
			}
		}
	}
	for _, class := range p.Classes {
		if class.Name != policy.DefaultClass && slices.Contains(keys, space.Params(class.Params).Key()) {
			names = append(names, class.Name)
		}
	}
	return names
}

// count notes what the study has spent, once it is scored.
func (t *tuning) count(record *policy.Provenance, result search.Result) {
	tally := t.search.Tally()
	record.Trials = result.Trials
	record.Converged = result.HasConverged
	record.Schedules = max(result.Work, int64(tally.Runs))
	record.Failures = tally.Failures
	record.Timeouts = tally.Timeouts
}
