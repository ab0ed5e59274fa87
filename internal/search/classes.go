package search

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/search/space"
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

// Tree is a node of a tree of classes.
type Tree struct {
	leaders  []int     // the finalists that suit the node's instances, best first
	finalist *finalist // the winner, once settled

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

func ranked(finalists []int, totals []float64) []int {
	return slices.SortedStableFunc(slices.Values(finalists), func(a, b int) int { return cmp.Compare(totals[a], totals[b]) })
}

func (b *Tree) divide(rows []row) (low, high []row) {
	return partition(rows, func(r row) bool { return r.Features[b.Feature] <= b.Threshold })
}

// grow keeps making the split that gains most, in whichever leaf that is.
func grow(rows []row, features []string, maxClasses int) *Tree {
	type leaf struct {
		node  *Tree
		rows  []row
		split Tree
		gain  float64
	}
	newLeaf := func(rows []row) leaf {
		totals := sums(rows)
		everyone := make([]int, len(totals))
		for i := range everyone {
			everyone[i] = i
		}
		l := leaf{node: &Tree{leaders: ranked(everyone, totals)[:min(runnersUp, len(totals))]}, rows: rows}
		instances := make([]*Instance, len(rows))
		for i, r := range rows {
			instances[i] = r.Instance
		}
		for _, feature := range features {
			for _, threshold := range thresholds(instances, feature, minClass) {
				split := Tree{Feature: feature, Threshold: threshold}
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
		achieved[i] = r.values[b.leaf(r.Instance).leaders[0]]
	}
	if !stats.Paired(achieved, column(rows, b.leaders[0])).Negative(lenient) {
		b.Low, b.High = nil, nil
	}
}

// settle gives each leaf the best of its leaders, and each split its first.
func (b *Tree) settle(rows []row, finalists []finalist) {
	if b.Low == nil && len(rows) > 0 {
		b.leaders = ranked(b.leaders, sums(rows))
	}
	if b.finalist = &finalists[b.leaders[0]]; b.Low == nil {
		return
	}
	low, high := b.divide(rows)
	b.Low.settle(low, finalists)
	b.High.settle(high, finalists)
	if b.Low.Low == nil && b.High.Low == nil && b.Low.finalist == b.High.finalist {
		*b = *b.Low
	}
}

func (b *Tree) child(p *Instance) *Tree {
	if p.Features[b.Feature] <= b.Threshold {
		return b.Low
	}
	return b.High
}

func (b *Tree) leaf(p *Instance) *Tree {
	for b.Low != nil {
		b = b.child(p)
	}
	return b
}

// usesOnPath tells whether a finalist leads at any node that the instance passes.
func (b *Tree) usesOnPath(p *Instance, finalist int) bool {
	return b != nil && (b.leaders[0] == finalist || b.child(p).usesOnPath(p, finalist))
}

func (b *Tree) algorithm(p *Instance) Algorithm { return b.leaf(p).finalist.algorithm }

func (b *Tree) leaves() []*Tree {
	switch {
	case b == nil:
		return nil
	case b.Low == nil:
		return []*Tree{b}
	}
	return append(b.Low.leaves(), b.High.leaves()...)
}

// Configuration returns the settings of a leaf. Leaves that share them return the same pointer.
func (b *Tree) Configuration() *space.Params { return &b.finalist.params }
