// Package selector turns a matrix of costs into a short table: for these features, take this
// column. It makes no runs.
//
// It grows a cost-sensitive tree (Malitsky and others, 2013), whose leaves are the rows. The best
// split of any instances always seems to gain on them. So a split is made only if it passes the
// acceptance test under cross-validation, where each instance is served by a split that it did not choose.
package selector

import (
	"slices"

	"github.com/rcptune/rcptune/internal/search/accept"
)

// Instance has a cost for each column, which is +Inf where that has failed.
type Instance struct {
	Features map[string]float64
	Costs    []float64
}

// Row is a class of instances with its best column. Of equal columns it has the first.
type Row struct {
	Conditions Conditions
	Column     int
}

// Split is the decision on dividing a row in two.
type Split struct {
	// Low is the first of the two rows.
	Low     Conditions
	Verdict accept.Verdict
}

// Selector has the limits of a table.
type Selector struct {
	Features []string
	MostRows int
	// LeastInstances is the fewest that a row may rest on.
	LeastInstances int
}

// leaf is a row of a growing table.
type leaf struct {
	Row
	instances []Instance
	best      cut
}

// Select returns rows of which exactly one matches any features, and each split that it has judged.
func (s Selector) Select(instances []Instance) (rows []Row, splits []Split) {
	leaves := []leaf{s.newLeaf(nil, finite(instances))}
	for len(leaves) < s.MostRows {
		at := mostPromising(leaves)
		parent := &leaves[at]
		if parent.best.gain == 0 {
			break
		}
		low, high := parent.Conditions.Sides(parent.best.feature, parent.best.threshold)
		verdict := accept.Judge(s.crossValidate(parent.instances))
		splits = append(splits, Split{low, verdict})
		if verdict.IsAccepted {
			leaves = slices.Replace(leaves, at, at+1, s.newLeaf(low, parent.instances), s.newLeaf(high, parent.instances))
		} else {
			parent.best = cut{}
		}
	}
	for _, l := range leaves {
		rows = append(rows, l.Row)
	}
	return rows, splits
}

func (s Selector) newLeaf(conditions Conditions, instances []Instance) leaf {
	own := slices.DeleteFunc(slices.Clone(instances), func(in Instance) bool { return !conditions.Hold(in.Features) })
	return leaf{Row{conditions, bestColumn(own)}, own, s.bestCut(own)}
}

func mostPromising(leaves []leaf) (at int) {
	for i, l := range leaves {
		if l.best.gain > leaves[at].best.gain {
			at = i
		}
	}
	return at
}

// crossValidate gives each instance its cost with and without the split that the other folds choose.
func (s Selector) crossValidate(instances []Instance) (pairs []accept.Pair) {
	const folds = 3
	s.LeastInstances = s.LeastInstances * (folds - 2) / folds // the other folds have fewer
	for fold := range min(folds, len(instances)) {
		var held, others []Instance
		for i, in := range instances {
			if i%folds == fold {
				held = append(held, in)
			} else {
				others = append(others, in)
			}
		}
		single, split := bestColumn(others), s.bestCut(others)
		for _, in := range held {
			pairs = append(pairs, accept.Pair{Challenger: in.Costs[split.columnOf(in, single)], Baseline: in.Costs[single]})
		}
	}
	return pairs
}
