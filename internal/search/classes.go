package search

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/stats"
)

// row holds the value of each finalist on one instance.
type row struct {
	*Instance
	values []float64
}

func column(rows []row, c int) []float64 {
	values := make([]float64, len(rows))
	for i, r := range rows {
		values[i] = r.values[c]
	}
	return values
}

// Tree is a node of a tree of classes. An instance goes to Low if its feature is
// at most the threshold.
type Tree struct {
	// Finalist is the best for the node's instances. In a Region it is nil where
	// the incumbent stays.
	Finalist *Finalist
	column   int // the finalist's

	Feature   string
	Threshold float64
	Low, High *Tree // nil at a leaf
}

// A policy's first split must prove that classes exist at all. Once they do, a
// useless split costs next to nothing and a missed one costs quality, so further
// ones need only be likely to help. These are levels of one-sided paired tests.
const (
	strict  = 0.02
	lenient = 0.3
)

// minClass is the fewest training instances that a class can rest on.
const minClass = 12

func sums(rows []row) []float64 {
	totals := make([]float64, len(rows[0].values))
	for _, r := range rows {
		floats.Add(totals, r.values)
	}
	return totals
}

func (b *Tree) divide(rows []row) (low, high []row) {
	return partition(rows, func(r row) bool { return r.Features[b.Feature] <= b.Threshold })
}

// grow keeps making the split that gains most, in whichever leaf that is.
func grow(rows []row, finalists []*Finalist, features []Feature, maxClasses int) *Tree {
	type leaf struct {
		node  *Tree
		rows  []row
		split Tree
		gain  float64
	}
	newLeaf := func(rows []row) leaf {
		totals := sums(rows)
		best := floats.MinIdx(totals)
		l := leaf{node: &Tree{Finalist: finalists[best], column: best}, rows: rows}
		instances := make([]*Instance, len(rows))
		for i, r := range rows {
			instances[i] = r.Instance
		}
		for _, feature := range features {
			for _, threshold := range thresholds(instances, feature.Name, minClass) {
				split := Tree{Feature: feature.Name, Threshold: threshold}
				low, high := split.divide(rows)
				if gain := slices.Min(totals) - slices.Min(sums(low)) - slices.Min(sums(high)); gain > l.gain+1e-9 {
					l.split, l.gain = split, gain
				}
			}
		}
		return l
	}
	leaves := []leaf{newLeaf(rows)}
	root := leaves[0].node
	for len(leaves) < maxClasses {
		at := 0
		for i, l := range leaves {
			if l.gain > leaves[at].gain {
				at = i
			}
		}
		l := leaves[at]
		if l.gain == 0 {
			break
		}
		lowRows, highRows := l.split.divide(l.rows)
		low, high := newLeaf(lowRows), newLeaf(highRows)
		l.node.Feature, l.node.Threshold, l.node.Low, l.node.High = l.split.Feature, l.split.Threshold, low.node, high.node
		leaves = slices.Replace(leaves, at, at+1, low, high)
	}
	return root
}

// prune removes, from the leaves up, each split that does not beat its node's
// single configuration.
func (b *Tree) prune(rows []row) {
	if b.Low == nil {
		return
	}
	low, high := b.divide(rows)
	b.Low.prune(low)
	b.High.prune(high)
	achieved := make([]float64, len(rows))
	for i, r := range rows {
		achieved[i] = r.values[b.leaf(r.Instance).column]
	}
	if !stats.Paired(achieved, column(rows, b.column)).Negative(lenient) {
		b.Low, b.High = nil, nil
	}
}

func (b *Tree) child(in *Instance) *Tree {
	if in.Features[b.Feature] <= b.Threshold {
		return b.Low
	}
	return b.High
}

func (b *Tree) leaf(in *Instance) *Tree {
	for b.Low != nil {
		b = b.child(in)
	}
	return b
}

// usesOnPath tells whether a finalist leads at any node that the instance passes.
func (b *Tree) usesOnPath(in *Instance, finalist *Finalist) bool {
	return b != nil && (b.Finalist == finalist || b.child(in).usesOnPath(in, finalist))
}

func (b *Tree) algorithm(in *Instance) Algorithm { return b.leaf(in).Finalist.algorithm }

func (b *Tree) leaves() []*Tree {
	switch {
	case b == nil:
		return nil
	case b.Low == nil:
		return []*Tree{b}
	}
	return append(b.Low.leaves(), b.High.leaves()...)
}

// only returns a copy in which the leaves that fail a test have no finalist.
func (b *Tree) only(keep func(leaf *Tree) bool) *Tree {
	copied := *b
	if b.Low != nil {
		copied.Low, copied.High = b.Low.only(keep), b.High.only(keep)
	} else if !keep(b) {
		copied.Finalist = nil
	}
	return &copied
}
