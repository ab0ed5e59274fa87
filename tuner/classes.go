package tuner

import (
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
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
	best     int // the finalist that suits all the node's projects best
	finalist *finalist

	feature   string
	threshold float64
	low, high *branch // nil at a leaf
}

// minClass is the fewest training instances that a class can rest on.
const minClass = 12

// learnClasses grows a tree on the training rows, and cuts it back to the splits
// that help on the validation rows.
func learnClasses(finalists []finalist, train, validate []row, maxClasses int) *branch {
	root := grow(train, len(finalists), maxClasses)
	root.prune(validate)
	// With the tree settled, both sets of rows choose the plans.
	root.assign(slices.Concat(train, validate), finalists)
	return root
}

// bestColumn returns the finalist with the least sum, and that sum.
func bestColumn(rows []row, finalists int) (int, float64) {
	sums := make([]float64, finalists)
	for _, r := range rows {
		for c := range sums {
			sums[c] += r.values[c]
		}
	}
	least := slices.Min(sums)
	return slices.Index(sums, least), least
}

func (b *branch) divide(rows []row) (low, high []row) {
	return partition(rows, func(r row) bool { return r.value(b.feature) <= b.threshold })
}

// grow keeps making the split that gains most, in whichever leaf that is.
func grow(rows []row, finalists, maxClasses int) *branch {
	type leaf struct {
		node  *branch
		rows  []row
		split branch
		gain  float64
	}
	newLeaf := func(rows []row) leaf {
		best, total := bestColumn(rows, finalists)
		l := leaf{node: &branch{best: best}, rows: rows}
		projects := make([]*project, len(rows))
		for i, r := range rows {
			projects[i] = r.project
		}
		for _, feature := range policy.FeatureNames() {
			for _, threshold := range thresholds(projects, feature, minClass) {
				split := branch{feature: feature, threshold: threshold}
				low, high := split.divide(rows)
				_, lowTotal := bestColumn(low, finalists)
				_, highTotal := bestColumn(high, finalists)
				if gain := total - lowTotal - highTotal; gain > l.gain+1e-9 {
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
// single plan in a one-sided paired test.
func (b *branch) prune(rows []row) {
	if b.low == nil {
		return
	}
	low, high := b.divide(rows)
	b.low.prune(low)
	b.high.prune(high)
	if !stats.Paired(b.values(rows), column(rows, b.best)).Negative() {
		b.low, b.high = nil, nil
	}
}

func (b *branch) assign(rows []row, finalists []finalist) {
	b.best, _ = bestColumn(rows, len(finalists))
	b.finalist = &finalists[b.best]
	if b.low == nil {
		return
	}
	low, high := b.divide(rows)
	b.low.assign(low, finalists)
	b.high.assign(high, finalists)
	if b.low.low == nil && b.high.low == nil && b.low.best == b.high.best {
		b.low, b.high = nil, nil
	}
}

func (b *branch) leaf(f features.Features) *branch {
	for b.low != nil {
		if policy.Value(b.feature, f, 0) <= b.threshold {
			b = b.low
		} else {
			b = b.high
		}
	}
	return b
}

// values returns what the tree achieves on each row.
func (b *branch) values(rows []row) []float64 {
	values := make([]float64, len(rows))
	for i, r := range rows {
		values[i] = r.values[b.leaf(r.features).best]
	}
	return values
}
