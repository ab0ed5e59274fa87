// Package evolution is an evolution strategy with mirrored sampling (Brockhoff and others,
// 2010), whose steps are those of regularised dual averaging (Xiao, 2010).
//
// Each pair of trials informs every numeric parameter at once, which suits a target with
// many of them and very many runs. Choices have no slope, so a few mutants race the
// incumbent between the pairs.
package evolution

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Name is that of its trials.
const Name = "evolution"

// RacesPerRound are the mutants that an incumbent faces before the pairs go on.
const RacesPerRound = 3

// Mutator suggests where a mutant's parameters move, given the races so far.
type Mutator struct {
	Name    string
	Suggest func(dimensions space.Dimensions, races []proposer.Row, seed uint64) (space.Point, error)
}

type evolution struct {
	proposer.Setup
	mutator  Mutator
	strategy *strategy
	races    *proposer.Evidence
	halves   map[int]proposer.Result // the first of each pair, by block, until the second is told
	// lastAllowed stands in while the strategy's average is forbidden.
	lastAllowed space.Params
}

// New returns the strategy with random mutants.
func New(setup proposer.Setup) proposer.Proposer {
	return With(setup, Mutator{Name, func(dimensions space.Dimensions, _ []proposer.Row, seed uint64) (space.Point, error) {
		return dimensions.Random(rand.New(rand.NewPCG(seed, 2))), nil
	}})
}

// With returns the strategy with another source of mutants.
func With(setup proposer.Setup, mutator Mutator) proposer.Proposer {
	dimensions := setup.Space.Dimensions
	return &evolution{
		Setup: setup, mutator: mutator, lastAllowed: setup.Start,
		strategy: newStrategy(dimensions, dimensions.Locate(setup.Start).Filled(dimensions.Middle())),
		races:    proposer.NewEvidence(dimensions), halves: map[int]proposer.Result{},
	}
}

// tries bounds the search for an allowed proposal.
const tries = 50

func (e *evolution) Ask(request proposer.Request) (proposer.Proposal, error) {
	if request.Races < RacesPerRound || !e.Space.HasRange() {
		return e.mutant(request)
	}
	for try := range uint64(tries) {
		plus, minus := e.strategy.mirrored(request.Seed + try)
		first, isFirstAllowed := e.Space.At(plus)
		second, isSecondAllowed := e.Space.At(minus)
		if isFirstAllowed && isSecondAllowed {
			return proposer.Proposal{By: Name, Test: proposer.Pair, Params: first, Mirror: second}, nil
		}
	}
	return e.mutant(request)
}

func (e *evolution) mutant(request proposer.Request) (proposer.Proposal, error) {
	const seenBest, seenLatest = 24, 40
	races := e.races.Rows()
	older := max(len(races)-seenLatest, 0)
	races = slices.Concat(proposer.Best(races[:older], seenBest), races[older:])
	from := e.Space.Locate(request.Incumbent).Filled(e.strategy.average)
	proposal := proposer.Proposal{By: e.mutator.Name, Test: proposer.Race, Params: request.Incumbent}
	for try := range uint64(tries) {
		towards, err := e.mutator.Suggest(e.Space.Dimensions, races, request.Seed+try)
		if err != nil {
			return proposal, err
		}
		params, allowed := e.Space.At(e.move(from, towards, request.Seed+try))
		if allowed && params.Key() != request.Incumbent.Key() {
			proposal.Params = params
			break
		}
	}
	return proposal, nil
}

// move changes up to three coordinates. Among dozens, changing all nearly always spoils one.
func (e *evolution) move(from, towards space.Point, seed uint64) space.Point {
	const (
		mostMoves = 3
		// Choices and whole numbers come first more often, since the pairs hardly move them.
		discreteBias = 8
	)
	dimensions := e.Space.Dimensions
	rng := rand.New(rand.NewPCG(seed, 1))
	ranks := make([]float64, len(dimensions))
	for i, d := range dimensions {
		ranks[i] = rng.ExpFloat64()
		if d.Choices != nil || d.Integer {
			ranks[i] /= discreteBias
		}
	}
	order := rng.Perm(len(dimensions))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	was, now := dimensions.Params(from), dimensions.Params(towards)
	point := slices.Clone(from)
	moves := 1 + rng.IntN(mostMoves)
	for _, i := range order {
		if name := dimensions[i].Name; moves > 0 && was[name] != now[name] {
			point[i] = towards[i]
			moves--
		}
	}
	return point
}

func (e *evolution) Tell(result proposer.Result) {
	locate := e.Space.Locate
	if result.Replaces != nil {
		e.strategy.jump(locate(result.Replaces), locate(result.Params))
	}
	switch first, isSecond := e.halves[result.Block]; {
	case result.Test == proposer.Race:
		e.races.Add(result)
	case result.Test == proposer.Pair && isSecond:
		delete(e.halves, result.Block)
		e.strategy.learn(locate(first.Params), locate(result.Params), difference(first, result), result.Runs)
	case result.Test == proposer.Pair:
		e.halves[result.Block] = result
	}
}

// difference is relative for single runs, whose costs are in their instance's own unit.
func difference(first, second proposer.Result) float64 {
	if first.Instance != "" || math.IsInf(first.Cost+second.Cost, 1) {
		return proposer.Relative(first.Cost, second.Cost)
	}
	return first.Cost - second.Cost
}

func (e *evolution) Favourites() []space.Params {
	if params, allowed := e.Space.At(e.strategy.average); allowed {
		e.lastAllowed = params
	}
	return []space.Params{e.lastAllowed}
}

func (e *evolution) Fork(has func(string) bool) proposer.Proposer {
	part := *e
	part.strategy = newStrategy(e.Space.Dimensions, e.strategy.average)
	part.races = e.races.Fork(has)
	part.halves = map[int]proposer.Result{}
	return &part
}
