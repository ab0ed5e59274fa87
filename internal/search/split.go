package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/surrogate"
)

// A search of single runs cannot afford niches that do not differ, so it splits one only on evidence.
const (
	firstLook = 60 // results
	// lookGrowth spaces the looks, so that even a long study has few chances to be misled.
	lookGrowth = 1.3
	// leastPromise is what a split must gain, as a share of the noise of one run.
	leastPromise = 0.2
	// smallestPart of a niche that a cut may take off. A smaller class can still come of a second cut.
	smallestPart = 6
	// splitLevel is each look's chance of a needless split.
	splitLevel = 0.025
)

// cut is a possible split.
type cut struct {
	feature   string
	threshold float64
}

// considerSplit divides a niche where the parameters clearly act differently on its two sides.
func (b *budgetSearch) considerSplit(n *niche) {
	told := n.evidence.Told()
	isDue := told >= firstLook && float64(told) >= lookGrowth*float64(n.lookedAt)
	if !isDue || n.parts != nil || len(b.niches) >= b.study.MaxClasses || n.mirror != nil {
		return
	}
	n.lookedAt = told
	cuts, divisions := b.possibleCuts(n)
	if cuts == nil || len(b.space.All(1)) == 1 {
		return
	}
	rows, instanceOf := n.observations()
	if len(rows) < firstLook/2 {
		return
	}
	rng := rand.New(rand.NewPCG(Derive(b.study.Seed, "split", n.name(), told), 0))
	best, chance := surrogate.Unstable(b.space.Dimensions, rows, instanceOf, divisions, rng)
	if chance > splitLevel {
		return
	}
	at := b.refine(n, cuts[best], rows, instanceOf)
	if b.promises(sidesOf(n, at, rows, instanceOf)) {
		b.split(n, at)
	}
}

func sidesOf(n *niche, at cut, rows []surrogate.Row, instanceOf []int) (sides [2][]surrogate.Row) {
	for i, r := range rows {
		side := 0
		if n.instances[instanceOf[i]].Features[at.feature] > at.threshold {
			side = 1
		}
		sides[side] = append(sides[side], r)
	}
	return sides
}

// refine moves a cut to where a fit on each side leaves least unexplained. That places it more
// exactly than the test does, which must be quick enough to be repeated hundreds of times.
func (b *budgetSearch) refine(n *niche, at cut, rows []surrogate.Row, instanceOf []int) cut {
	best, least := at, math.Inf(1)
	for _, at.threshold = range b.thresholdsOf(n, at.feature) {
		unexplained := 0.0
		for _, side := range sidesOf(n, at, rows, instanceOf) {
			unexplained += surrogate.Unexplained(b.space.Dimensions, side)
		}
		if unexplained < least {
			best, least = at, unexplained
		}
	}
	return best
}

func (b *budgetSearch) thresholdsOf(n *niche, feature string) []float64 {
	return thresholds(n.instances, feature, max(b.study.traits.Pace.leastClass, len(n.instances)/smallestPart))
}

// observations returns the runs that gave a cost, and the number of each one's instance. Costs are
// damped far less than for proposing, since classes show most clearly in the configurations far apart.
func (n *niche) observations() (rows []surrogate.Row, instanceOf []int) {
	const linearRange = 10 // typical differences
	numbers := map[string]int{}
	for i, in := range n.instances {
		numbers[in.Key] = i
	}
	results := filter(n.evidence.Rows(), func(r proposer.Row) bool { return !math.IsInf(r.Cost, 1) })
	var sizes []float64
	for _, r := range results {
		sizes = append(sizes, math.Abs(r.Behind))
	}
	scale := linearRange * cmp.Or(proposer.Typical(sizes), 1)
	for _, r := range results {
		rows = append(rows, surrogate.Row{Point: r.Point, Y: math.Asinh(r.Behind / scale), Group: r.Slot})
		instanceOf = append(instanceOf, numbers[r.Instance])
	}
	return rows, instanceOf
}

func (b *budgetSearch) possibleCuts(n *niche) (cuts []cut, divisions []surrogate.Division) {
	for _, feature := range b.study.traits.Features {
		for _, threshold := range b.thresholdsOf(n, feature.Name) {
			var division surrogate.Division
			for _, in := range n.instances {
				division = append(division, in.Features[feature.Name] <= threshold)
			}
			cuts = append(cuts, cut{feature.Name, threshold})
			divisions = append(divisions, division)
		}
	}
	return cuts, divisions
}

// promises tells whether two sides want other configurations, and not only care more or less.
func (b *budgetSearch) promises(sides [2][]surrogate.Row) bool {
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return false
	}
	rows := slices.Concat(sides[:]...)
	together := make([]float64, len(rows))
	apart, noise := 0.0, 0.0
	for _, side := range sides {
		share := float64(len(side)) / float64(len(rows))
		model := surrogate.Fit(b.space.Dimensions, side, nil, nil)
		guess, least := model.Mean(), math.Inf(1)
		for i, r := range rows {
			value := guess(r.Point)
			together[i] += share * value
			least = min(least, value)
		}
		apart += share * least
		noise += share * model.Noise()
	}
	return slices.Min(together)-apart > b.promiseNeeded()*noise
}

// promiseNeeded is higher in a short study, whose parts get few runs to be tuned and proved with.
func (b *budgetSearch) promiseNeeded() float64 {
	const ample = 1000.0 // runs
	if runs := b.study.traits.Allowance.Runs; runs > 0 {
		return leastPromise * max(ample/float64(runs), 1)
	}
	return leastPromise
}

func (b *budgetSearch) split(n *niche, at cut) {
	n.parts = n.split(at.feature, at.threshold)
	for _, part := range n.parts {
		part.opened = n.opened * len(part.instances) / len(n.instances)
		part.lookedAt = part.evidence.Told()
		part.starts = filter(n.starts, func(s start) bool { return s.on == nil || slices.Contains(part.instances, s.on) })
	}
	position := slices.Index(b.niches, n)
	b.niches = slices.Replace(b.niches, position, position+1, n.parts...)
	if b.cuts == nil {
		b.cuts = &Tree{niche: n}
	}
	node := b.cuts.leaf(n.instances[0])
	node.Feature = at.feature
	node.Threshold = at.threshold
	node.Low = &Tree{niche: n.parts[0]}
	node.High = &Tree{niche: n.parts[1]}
}
