package target

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/search/selector"
	"github.com/rcptune/rcptune/policy"
)

// Table is a policy as ordered rows, of which the first that holds wins. To lay one table over another, join them.
type Table []policy.Region

// TableOf returns a policy's rows, without those whose class convert turns into nil.
func TableOf(p *policy.Policy, convert func(policy.Class) *policy.Class) (t Table) {
	for _, row := range p.Table() {
		if row.Class = convert(*row.Class); row.Class != nil {
			t = append(t, row)
		}
	}
	return t
}

// Equal tells whether two tables have the same rows.
func (t Table) Equal(other Table) bool { return reflect.DeepEqual(t, other) }

// Where returns what is left of the rows under some more conditions.
func (t Table) Where(conditions selector.Conditions) Table {
	for _, c := range conditions {
		limit := policy.Range{Min: math.Inf(-1), Max: c.Threshold}
		if c.IsAbove {
			limit = policy.Range{Min: c.Threshold, Max: math.Inf(1)}
		}
		t = t.Within(c.Feature, limit)
	}
	return t
}

// Within returns what is left of the rows where a feature is above a limit's Min and up to its Max.
func (t Table) Within(feature string, limit policy.Range) (kept Table) {
	if math.IsInf(limit.Min, -1) && math.IsInf(limit.Max, 1) {
		return t
	}
	for _, row := range t {
		if narrower, exists := row.Intersect(regionOf(feature, limit)); exists {
			narrower.Class = row.Class
			kept = append(kept, narrower)
		}
	}
	return kept
}

func regionOf(feature string, limit policy.Range) policy.Region {
	return policy.Region{Limits: map[string]policy.Range{feature: limit}}
}

// Covers tells whether some row holds for each of some cases.
func (t Table) Covers(cases policy.Region) bool {
	first := slices.IndexFunc(t, cases.Overlaps)
	if first < 0 || t[first].Contains(cases) {
		return first >= 0
	}
	low, high := sides(cases, t.bestSplit(t[first], cases))
	return t.Covers(low) && t.Covers(high)
}

// Reaches tells whether any project at all takes a row at a budget.
func (t Table) Reaches(row, budget int) bool {
	// Thresholds need not be whole, so the range is only just wider than the budget itself.
	own := t[row:row+1].Within(policy.Budget, policy.Range{Min: math.Nextafter(float64(budget), 0), Max: float64(budget)})
	return own != nil && !t[:row].Covers(own[0])
}

// Budgets returns the first of each range within which the rows are the same.
func (t Table) Budgets() []int {
	const largest = 1e15
	budgets := []int{1}
	for _, row := range t {
		limit := row.Limit(policy.Budget)
		for _, threshold := range []float64{limit.Min, limit.Max} {
			if threshold >= 1 && threshold < largest {
				budgets = append(budgets, int(threshold)+1)
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(budgets)))
}

// Into gives a policy the tree and the classes of a table that covers every case. Each row of a
// study's own becomes a numbered class. The others keep their names, and a row that no case reaches is left out.
func (t Table) Into(p *policy.Policy) *policy.Policy {
	leaves := make([]policy.Node, len(t))
	p.Tree = t.tree(policy.Region{}, leaves)
	own := 0
	for i, row := range t {
		if isReached := leaves[i].Class != ""; !isReached {
			continue
		}
		class := *row.Class
		if class.IsOwn() {
			own++
			class.Name = fmt.Sprint("c", own)
		}
		leaves[i].Class = class.Name
		if !slices.ContainsFunc(p.Classes, func(known policy.Class) bool { return known.Name == class.Name }) {
			p.Classes = append(p.Classes, class)
		}
	}
	p.Tree = pruned(p.Tree)
	return p
}

// tree divides some cases until the first row that has any of them has all. It marks that row's leaf as reached.
func (t Table) tree(cases policy.Region, leaves []policy.Node) *policy.Node {
	first := slices.IndexFunc(t, cases.Overlaps)
	if t[first].Contains(cases) {
		leaves[first].Class = "reached"
		return &leaves[first]
	}
	node := t.bestSplit(t[first], cases)
	low, high := sides(cases, node)
	node.Low = t.tree(low, leaves)
	node.High = t.tree(high, leaves)
	return node
}

// bestSplit takes that limit of a row which leaves the fewest rows on its two sides, to keep the tree small.
func (t Table) bestSplit(row, cases policy.Region) (best *policy.Node) {
	fewest := math.MaxInt
	for _, feature := range slices.Sorted(maps.Keys(row.Limits)) {
		for _, threshold := range []float64{row.Limits[feature].Min, row.Limits[feature].Max} {
			if span := cases.Limit(feature); threshold <= span.Min || threshold >= span.Max {
				continue
			}
			split := &policy.Node{Feature: feature, Threshold: threshold}
			low, high := sides(cases, split)
			if count := t.rowsFor(low) + t.rowsFor(high); count < fewest {
				best = split
				fewest = count
			}
		}
	}
	return best
}

// rowsFor counts the rows that overlap some cases, up to the first that has them all.
func (t Table) rowsFor(cases policy.Region) (count int) {
	for _, row := range t {
		if row.Overlaps(cases) {
			count++
		}
		if row.Contains(cases) {
			break
		}
	}
	return count
}

func sides(cases policy.Region, split *policy.Node) (low, high policy.Region) {
	low, _ = cases.Intersect(regionOf(split.Feature, policy.Range{Min: math.Inf(-1), Max: split.Threshold}))
	high, _ = cases.Intersect(regionOf(split.Feature, policy.Range{Min: split.Threshold, Max: math.Inf(1)}))
	return low, high
}

// pruned returns a copy without the splits whose two sides are the same.
func pruned(node *policy.Node) *policy.Node {
	if node.Class != "" {
		return &policy.Node{Class: node.Class}
	}
	low, high := pruned(node.Low), pruned(node.High)
	if reflect.DeepEqual(low, high) {
		return low
	}
	return &policy.Node{Feature: node.Feature, Threshold: node.Threshold, Low: low, High: high}
}
