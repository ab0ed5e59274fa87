package search

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/search/surrogate"
)

// window is the number of latest runs that the surrogate sees. It bounds the cost of a
// fit, and keeps the model on the region where the search now is.
const window = 1000

// evidence is the runs in the window as rows of a regression, with their instances.
type evidence struct {
	rows      []surrogate.Row
	instances []*Instance
	params    []space.Params
}

// evidence measures each cost from its slot's lower quartile, and damps large
// differences: what matters is which good configuration is best, and not how bad the bad are.
func (s *Scarce) evidence() (e evidence) {
	references, sizes := map[int]float64{}, []float64{}
	for _, o := range s.observations[max(0, len(s.observations)-window):] {
		if _, known := references[o.slot]; !known {
			var costs []float64
			for _, at := range s.bySlot[o.slot] {
				costs = append(costs, s.observations[at].cost)
			}
			slices.Sort(costs)
			references[o.slot] = costs[len(costs)/4]
		}
		y := Relative(o.cost, references[o.slot])
		if y != 0 {
			sizes = append(sizes, math.Abs(y))
		}
		e.rows, e.instances, e.params = append(e.rows, surrogate.Row{X: o.x, Y: y, Group: o.slot}), append(e.instances, s.runOf(o.slot).Instance), append(e.params, o.params)
	}
	slices.Sort(sizes)
	for i, r := range e.rows {
		if r.Y != 0 {
			e.rows[i].Y = min(math.Asinh(r.Y/sizes[len(sizes)/2]), 3)
		}
	}
	return e
}

// where returns the part of the evidence on some instances.
func (e evidence) where(keep func(*Instance) bool) (part evidence) {
	for i, in := range e.instances {
		if keep(in) {
			part.rows, part.instances, part.params = append(part.rows, e.rows[i]), append(part.instances, in), append(part.params, e.params[i])
		}
	}
	return part
}

// less returns the evidence with what some weights explain taken out.
func (e evidence) less(weights []float64) evidence {
	e.rows = slices.Clone(e.rows)
	for i, r := range e.rows {
		e.rows[i].Y -= floats.Dot(weights, r.X)
	}
	return e
}

const fitRounds = 2

// models returns the surrogate of all instances, and that of each class: the same,
// corrected by what it misses on that class.
func (s *Scarce) models() (e evidence, whole *surrogate.Model, classes map[*Tree]*surrogate.Model) {
	e = s.evidence()
	whole, classes = s.basis.Fit(e.rows, fitRounds), map[*Tree]*surrogate.Model{}
	for _, leaf := range s.tree.leaves() {
		if classes[leaf] = whole; leaf != s.tree {
			classes[leaf] = s.basis.Fit(e.where(func(in *Instance) bool { return s.tree.leaf(in) == leaf }).less(whole.Weights).rows, 1)
			floats.Add(classes[leaf].Weights, whole.Weights)
		}
	}
	return e, whole, classes
}

// best returns the configuration, of those tried and not rejected, that some weights rate best.
func (s *Scarce) best(e evidence, weights []float64) space.Params {
	best, least := s.Starts[0], math.Inf(1)
	for i, r := range e.rows {
		if value := floats.Dot(weights, r.X); value < least && !s.rejected[key(e.params[i])] {
			best, least = e.params[i], value
		}
	}
	return best
}

// propose fills in the trials of a generation that are not stored. One of each class
// is the surrogate's best guess, and the others are the best under a random draw of it.
func (s *Scarce) propose(generation []Trial) {
	e, _, classes := s.models()
	guessed := map[*Tree]bool{}
	for i := range generation {
		trial := &generation[i]
		rng, leaf := rand.New(rand.NewPCG(Derive(s.Seed, "trial", trial.Number), 0)), s.tree.leaf(s.runOf(s.slots(trial.Number)[0]).Instance)
		weights := classes[leaf].Weights
		if guessed[leaf] || trial.Number < firstGuess || len(generation) == 1 && trial.Number%4 != 0 {
			weights = classes[leaf].Draw(rng, boldness)
		}
		switch guessed[leaf] = true; {
		case trial.State != Running:
		case trial.Number < len(s.Starts):
			trial.Proposer, trial.Params, trial.Niche = Start, s.Starts[trial.Number], "all"
		case trial.Number%controlEvery == 0:
			trial.Proposer, trial.Params, trial.Niche = Start, s.Starts[0], "all"
		default:
			trial.Proposer, trial.Params, trial.Niche = Model, s.climb(rng, s.best(e, weights), weights), s.tree.describe(leaf)
		}
	}
}

const (
	firstGuess = 10 // trials
	// The default runs again now and then, so that progress can be measured from it.
	controlEvery = 25
	// boldness is below 1, since a study this short must soon settle.
	boldness = 0.7
)

// climb improves a configuration, as some weights rate it, one parameter at a time.
func (s *Scarce) climb(rng *rand.Rand, best space.Params, weights []float64) space.Params {
	dimensions := s.Program.Dimensions()
	point, least := dimensions.Point(dimensions.Params(dimensions.Random(rng)).With(best)), floats.Dot(weights, s.basis.Of(best))
	for step := range min(20*len(dimensions), 160) {
		next, random, i := slices.Clone(point), dimensions.Random(rng), rng.IntN(len(dimensions))
		if next[i] = random[i]; dimensions[i].Choices == nil && step%2 == 1 {
			next[i] = min(max(point[i]+0.08*rng.NormFloat64(), 0), 1)
		}
		params, allowed := s.Program.Resolve(dimensions.Params(next))
		if value := floats.Dot(weights, s.basis.Of(params)); allowed && value <= least && (value == least || !s.rejected[key(params)]) {
			point, best, least = next, params, value
		}
	}
	return best
}

const (
	// splitEvidence is the logarithm of the Bayes factor that a split needs.
	splitEvidence = 5
	leastClass    = 4 // instances
)

// regrow learns the classes anew, if the runs have grown by a factor since the last time.
func (s *Scarce) regrow(factor float64) {
	if len(s.observations) < 40 || float64(len(s.observations)) < factor*float64(s.grownOn) {
		return
	}
	e := s.evidence()
	for i, params := range e.params {
		e.rows[i].X = s.additive.Of(params)
	}
	s.tree, s.grownOn = new(Tree), len(s.observations)
	for open := []*Tree{s.tree}; len(open) > 0 && len(s.tree.leaves()) < s.MaxClasses; open = open[1:] {
		if node := open[0]; s.split(node, e.where(func(in *Instance) bool { return s.tree.leaf(in) == node })) {
			open = append(open, node.Low, node.High)
		}
	}
}

// split divides a leaf where the parameters act differently on its two sides, if they clearly do.
func (s *Scarce) split(node *Tree, e evidence) bool {
	whole, pooled := e, s.additive.Fit(e.rows, 1)
	e = e.less(pooled.Weights)
	instances := slices.CompactFunc(slices.SortedFunc(slices.Values(e.instances), func(a, b *Instance) int { return strings.Compare(a.Key, b.Key) }),
		func(a, b *Instance) bool { return a == b })
	most := float64(splitEvidence)
	try := func(feature string, threshold float64) {
		low := len(e.where(func(in *Instance) bool { return in.Features[feature] <= threshold }).rows)
		contrasts := slices.Clone(e.rows)
		for i, r := range contrasts {
			side := -float64(low) / float64(len(contrasts))
			if e.instances[i].Features[feature] <= threshold {
				side++
			}
			contrasts[i].X = floats.ScaleTo(make([]float64, len(r.X)), side, r.X)
		}
		if found := s.additive.Fit(contrasts, 1).Evidence; found > most {
			most, node.Feature, node.Threshold, node.Low, node.High = found, feature, threshold, new(Tree), new(Tree)
		}
	}
	for _, feature := range s.Features {
		for _, threshold := range thresholds(instances, feature, leastClass) {
			try(feature, threshold)
		}
	}
	if node.Low != nil && !s.pays(node, whole, pooled) {
		*node = Tree{}
	}
	return node.Low != nil
}

// leastGain is what a split must promise, as a share of the noise of one run.
const leastGain = 0.2

// pays tells whether the two sides of a split want other configurations, and not only
// care more or less. Below the root, each also needs the instances to prove it.
func (s *Scarce) pays(node *Tree, e evidence, pooled *surrogate.Model) bool {
	shared, gain := s.additive.Of(s.best(e, pooled.Weights)), 0.0
	for _, leaf := range node.leaves() {
		belongs := func(in *Instance) bool { return s.tree.leaf(in) == leaf }
		if judges, _ := partition(s.Instances[Validation], belongs); node != s.tree && len(judges) < leastEvidence {
			return false
		}
		side := e.where(belongs)
		weights := s.additive.Fit(side.rows, 1).Weights
		gain += (floats.Dot(weights, shared) - floats.Dot(weights, s.additive.Of(s.best(e, weights)))) * float64(len(side.rows)) / float64(len(e.rows))
	}
	return gain > leastGain*math.Sqrt(pooled.Noise)
}

// describe gives the conditions that lead to a leaf.
func (b *Tree) describe(leaf *Tree) string {
	var n niche
	for b != leaf {
		next, relation := b.High, ">"
		if slices.Contains(b.Low.leaves(), leaf) {
			next, relation = b.Low, "≤"
		}
		n.conditions, b = append(n.conditions, fmt.Sprintf("%s %s %g", b.Feature, relation, b.Threshold)), next
	}
	return n.name()
}
