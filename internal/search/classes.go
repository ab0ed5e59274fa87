package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A policy's first split must prove that classes exist at all. Once they do, a
// useless split costs next to nothing and a missed one costs quality, so further
// ones need only be likely to help. These are levels of one-sided paired tests.
const (
	strict  = 0.02
	lenient = 0.3
)

func (t Table) sums() []float64 {
	totals := make([]float64, len(t[0].Costs))
	for _, r := range t {
		floats.Add(totals, r.Costs)
	}
	return totals
}

// A class is judged on its worst kin too, since users' projects are often all of one.
const (
	// worstKinWeight is that of a finalist's largest regret on any kin, beside its mean cost.
	worstKinWeight = 0.3
	// leastKin is the fewest instances whose regret is more than noise.
	leastKin = 40
)

// scores returns what each finalist would cost as the class of all rows.
func (t Table) scores() []float64 {
	sums, counts := map[string][]float64{}, map[string]int{}
	for _, r := range t {
		counts[r.Kin]++
		if sums[r.Kin] == nil {
			sums[r.Kin] = make([]float64, len(r.Costs))
		}
		floats.Add(sums[r.Kin], r.Costs)
	}
	scores := t.sums()
	regrets := make([]float64, len(scores))
	for kin, own := range sums {
		best := slices.Min(own)
		for column := 0; column < len(own) && counts[kin] >= leastKin; column++ {
			regrets[column] = max(regrets[column], (own[column]-best)/float64(counts[kin]))
		}
	}
	floats.AddScaled(scores, worstKinWeight*float64(len(t)), regrets)
	return scores
}

func (t *Tree) divide(rows Table) (low, high Table) {
	return partition(rows, func(r Row) bool { return t.isLow(r.Instance) })
}

// bud is a leaf of a growing tree, with the best split that it could make.
type bud struct {
	node  *Tree
	rows  Table
	split Tree
	gain  float64
}

// grow keeps making the split that gains most, in whichever leaf that is. The rows have
// every finalist's cost on each instance.
func (c *closing) grow(rows Table) *Tree {
	buds := []bud{c.newBud(rows)}
	root := buds[0].node
	for len(buds) < c.maxClasses {
		at := 0
		for i, b := range buds {
			if b.gain > buds[at].gain {
				at = i
			}
		}
		best := buds[at]
		if best.gain == 0 {
			break
		}
		lowRows, highRows := best.split.divide(best.rows)
		low, high := c.newBud(lowRows), c.newBud(highRows)
		best.node.Feature = best.split.Feature
		best.node.Threshold = best.split.Threshold
		best.node.Low = low.node
		best.node.High = high.node
		buds = slices.Replace(buds, at, at+1, low, high)
	}
	return root
}

func (c *closing) newBud(rows Table) bud {
	totals := rows.scores()
	b := bud{node: &Tree{Finalist: c.finalists[floats.MinIdx(totals)]}, rows: rows}
	instances := make([]*Instance, len(rows))
	for i, r := range rows {
		instances[i] = r.Instance
	}
	for _, feature := range c.traits.Features {
		for _, threshold := range thresholds(instances, feature.Name, c.traits.Pace.leastClass) {
			split := Tree{Feature: feature.Name, Threshold: threshold}
			low, high := split.divide(rows)
			if gain := slices.Min(totals) - slices.Min(low.scores()) - slices.Min(high.scores()); gain > b.gain+tolerance {
				b.split, b.gain = split, gain
			}
		}
	}
	return b
}

// prune cuts a grown tree back on the validation instances.
func (c *closing) prune(ctx context.Context, tree *Tree) error {
	const usualDepth = 3 // the finalists that an instance meets on its path
	contenders := c.contenders(func(f *Finalist, in *Instance) bool { return tree.usesOnPath(in, f) })
	table, err := c.stage(ctx, ClassesStage, "prune", c.instances[Validation], c.effort(pruneShare, usualDepth, 0), contenders...)
	if err == nil {
		c.cutBack(tree, c.comparable(table).ByInstance())
	}
	return err
}

// cutBack removes, from the leaves up, each split that does not beat its node's single configuration.
func (c *closing) cutBack(node *Tree, rows Table) {
	if node.Low == nil {
		return
	}
	low, high := node.divide(rows)
	c.cutBack(node.Low, low)
	c.cutBack(node.High, high)
	var pairs Table
	for _, r := range rows {
		pairs = append(pairs, Row{r.Instance, []float64{r.Costs[c.column(node.leaf(r.Instance).Finalist)], r.Costs[c.column(node.Finalist)]}})
	}
	if !pairs.excess(0, 1).Negative(lenient) {
		node.Low, node.High = nil, nil
	}
}

// confirm goes through ever bolder choices, and takes each only if it gains on
// the validation instances. Growing tries many finalists and pruning many splits,
// so now and then a useless one survives both.
func (c *closing) confirm(ctx context.Context, level float64, choices ...*Tree) (*Tree, error) {
	choices = filter(choices, func(choice *Tree) bool { return choice != nil })
	choices = slices.CompactFunc(choices, func(a, b *Tree) bool { return a.Low == nil && b.Low == nil && a.Finalist == b.Finalist })
	if len(choices) == 1 || len(c.instances[Validation]) < 2 {
		return choices[len(choices)-1], nil
	}
	var contenders []Contender
	for _, choice := range choices {
		method := "classes"
		if choice.Low == nil {
			method = choice.Finalist.name
		}
		contenders = append(contenders, Contender{method, choice.choice})
	}
	table, err := c.stage(ctx, ClassesStage, "confirm", c.instances[Validation], c.effort(confirmShare, len(choices), 0), contenders...)
	if err != nil {
		return nil, err
	}
	rows := c.comparable(table).ByInstance()
	kept := 0
	for i, choice := range choices {
		needed := lenient
		if choice.Low != nil {
			needed = level
		}
		if rows.excess(i, kept).Negative(needed) {
			kept = i
		}
	}
	return choices[kept], nil
}
