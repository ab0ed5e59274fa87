package tuner

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// row holds the value of each finalist on one project.
type row struct {
	*project
	values []float64
}

func column(rows []row, c int) []float64 {
	values := make([]float64, len(rows))
	for i, r := range rows {
		values[i] = r.values[c]
	}
	return values
}

// branch is a node of a tree of classes.
type branch struct {
	leaders  []int     // the finalists that suit the node's projects, best first
	finalist *finalist // the winner, once settled

	feature   string
	threshold float64
	low, high *branch // nil at a leaf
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

func (b *branch) divide(rows []row) (low, high []row) {
	return partition(rows, func(r row) bool { return r.value(b.feature) <= b.threshold })
}

// grow keeps making the split that gains most, in whichever leaf that is.
func grow(rows []row, maxClasses int) *branch {
	type leaf struct {
		node  *branch
		rows  []row
		split branch
		gain  float64
	}
	newLeaf := func(rows []row) leaf {
		totals := sums(rows)
		everyone := make([]int, len(totals))
		for i := range everyone {
			everyone[i] = i
		}
		l := leaf{node: &branch{leaders: ranked(everyone, totals)[:min(runnersUp, len(totals))]}, rows: rows}
		projects := make([]*project, len(rows))
		for i, r := range rows {
			projects[i] = r.project
		}
		for _, feature := range policy.FeatureNames() {
			for _, threshold := range thresholds(projects, feature, minClass) {
				split := branch{feature: feature, threshold: threshold}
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
		l.node.feature, l.node.threshold, l.node.low, l.node.high = l.split.feature, l.split.threshold, low.node, high.node
		leaves = slices.Replace(leaves, at, at+1, low, high)
	}
	return root
}

// prune removes, from the leaves up, each split that does not beat its node's
// single plan.
func (b *branch) prune(rows []row) {
	if b.low == nil {
		return
	}
	low, high := b.divide(rows)
	b.low.prune(low)
	b.high.prune(high)
	achieved := make([]float64, len(rows))
	for i, r := range rows {
		achieved[i] = r.values[b.leaf(r.project).leaders[0]]
	}
	if !stats.Paired(achieved, column(rows, b.leaders[0])).Negative(lenient) {
		b.low, b.high = nil, nil
	}
}

// settle gives each leaf the best of its leaders, and each split its first.
func (b *branch) settle(rows []row, finalists []finalist) {
	if b.low == nil && len(rows) > 0 {
		b.leaders = ranked(b.leaders, sums(rows))
	}
	if b.finalist = &finalists[b.leaders[0]]; b.low == nil {
		return
	}
	low, high := b.divide(rows)
	b.low.settle(low, finalists)
	b.high.settle(high, finalists)
	if b.low.low == nil && b.high.low == nil && b.low.finalist == b.high.finalist {
		*b = *b.low
	}
}

func (b *branch) child(p *project) *branch {
	if p.value(b.feature) <= b.threshold {
		return b.low
	}
	return b.high
}

func (b *branch) leaf(p *project) *branch {
	for b.low != nil {
		b = b.child(p)
	}
	return b
}

// usesOnPath tells whether a finalist leads at any node that the project passes.
func (b *branch) usesOnPath(p *project, finalist int) bool {
	return b != nil && (b.leaders[0] == finalist || b.child(p).usesOnPath(p, finalist))
}

func (b *branch) plan(p *project) *solver.Plan { return &b.leaf(p).finalist.plan }

func (b *branch) leaves() []*branch {
	switch {
	case b == nil:
		return nil
	case b.low == nil:
		return []*branch{b}
	}
	return append(b.low.leaves(), b.high.leaves()...)
}
