package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// raceRound runs the finalists where they are wanted, first on the instances on which runs
// have failed, and then on those that the race has used least.
func (c *closing) raceRound(ctx context.Context, round int, e effort, wanted func(*Finalist, *Instance) bool) error {
	seed := Derive(c.study.Seed, "race", c.budget, round)
	uses := map[*Instance]int{}
	for _, r := range c.raced {
		uses[r.Instance] += 2
	}
	for _, in := range c.hazards.instances {
		uses[in]--
	}
	instances := shuffled(c.hazards.withoutHopeless(c.instances[Training]), seed)
	slices.SortStableFunc(instances, func(a, b *Instance) int { return uses[a] - uses[b] })
	table, err := c.stageInOrder(ctx, RaceStage, seed, instances, e, c.contenders(wanted)...)
	c.noteRaced(table)
	return err
}

func (c *closing) noteRaced(table Table) {
	c.raced = append(c.raced, table...)
	for _, r := range table {
		for column, cost := range r.Costs {
			if params := c.finalists[column].Params; params != nil && math.IsInf(cost, 1) {
				c.hazards.note(params, r.Instance, true)
			}
		}
	}
}

const (
	// runsPerEntrant decides how many finalists a race can tell apart.
	runsPerEntrant = 20
	fewestEntrants = 3
	mostEntrants   = 10
	// borderPart of the race's share goes to the thresholds, if there are any.
	borderPart = 0.4
)

// raceInNiches finds each niche's best by successive halving.
func (c *closing) raceInNiches(ctx context.Context) (*Tree, error) {
	tree := cmp.Or(c.cuts, &Tree{niche: c.niches[0]})
	c.dropSlivers(tree, tree)
	reserve := c.study.reserve()
	share := max(c.study.account.left()-reserve.check-reserve.guard-reserve.score, 0)
	borders := len(tree.Leaves()) - 1
	borderShare := borderPart * share * float64(min(borders, 1))
	until := c.study.account.spent + share - borderShare

	alive := c.lineUp(tree, share)
	isAlive := func(f *Finalist, in *Instance) bool { return slices.Contains(alive[tree.leaf(in)], f) }
	// Each round ends with its slowest run, so it should be long beside the number of workers.
	// The more workers there are, the slower is the slowest of their runs.
	const narrow = 4
	runsPerWorker := max(3, 2*(c.study.Width-narrow))
	rounds := min(max(int(share/c.study.account.mean())/(runsPerWorker*c.study.Width), 1), c.traits.Pace.halvings)
	for round := range rounds {
		part := (until - c.study.account.spent) / float64(rounds-round)
		if err := c.raceRound(ctx, round, c.effort(raceShare, len(c.finalists), part), isAlive); err != nil {
			return nil, err
		}
		for leaf, entrants := range alive {
			ranked := c.rank(entrants, c.raced.where(tree.reaches(leaf)))
			leaf.ranking = slices.Concat(ranked, filter(leaf.ranking, func(f *Finalist) bool { return !slices.Contains(ranked, f) }))
			leaf.Finalist = ranked[0]
			if len(c.raced) == 0 {
				continue
			}
			// The survivors keep their order, in which the first is the favourite.
			survivors := ranked[:min(max((len(ranked)+1)/2, 2), len(ranked))]
			alive[leaf] = filter(entrants, func(f *Finalist) bool { return slices.Contains(survivors, f) })
		}
	}
	if err := c.sharpen(ctx, tree, slices.Concat(c.instances[Training], c.instances[Validation]), borderShare/float64(max(borders, 1))); err != nil {
		return nil, err
	}
	for _, leaf := range tree.Leaves() {
		if err := c.clear(ctx, tree, leaf); err != nil {
			return nil, err
		}
	}
	return tree, nil
}

// lineUp ranks each leaf's candidates as they come, and returns those that the race can afford.
func (c *closing) lineUp(tree *Tree, share float64) map[*Tree][]*Finalist {
	var pooled []space.Params
	if tree.Low != nil {
		pooled = []space.Params{tree.niche.incumbent()}
	}
	runs := share / c.study.account.mean() / float64(len(tree.Leaves()))
	count := min(max(int(runs/runsPerEntrant), fewestEntrants), mostEntrants)
	if c.traits.Deterministic {
		count = min(2*count, mostEntrants) // many of their runs are known, and none is repeated
	}
	incumbents := c.enterIncumbents()
	entrants := map[*Tree][]*Finalist{}
	for _, leaf := range tree.Leaves() {
		own := c.enter(c.candidates(leaf.niche, pooled)...)
		leaf.ranking = slices.Concat(own, incumbents)
		entrants[leaf] = slices.Clone(own[:min(count, len(own))])
		// With enough judges, the guard's comparison with the incumbent is all that is needed.
		if len(own) == 0 || len(c.judges(tree, leaf)) < manyJudges {
			entrants[leaf] = append(entrants[leaf], incumbents...)
		}
		if len(entrants[leaf]) == 0 {
			entrants[leaf] = c.enter(c.hazards.control) // which clear will turn down
		}
	}
	return entrants
}

// favouriteEdge is by how many standard errors a finalist must lead the favourite to rank
// above it. All the search's runs speak for the favourite, and a short race is noisy.
const favouriteEdge = 0.5

// rank orders some entrants, the first of which is the favourite, by their mean costs.
func (c *closing) rank(entrants []*Finalist, rows Table) []*Finalist {
	scaled := c.comparable(rows)
	if c.traits.Deterministic {
		scaled = scaled.ByInstance()
	}
	scores := map[*Finalist]float64{}
	for _, f := range entrants[1:] {
		excess := scaled.excess(c.column(f), c.column(entrants[0]))
		scores[f] = excess.Mean
		if !c.traits.Deterministic && excess.N > 1 {
			scores[f] += favouriteEdge * excess.SE()
		}
	}
	for _, f := range entrants {
		if f.Params != nil && c.hazards.rulesOut(f.Params) {
			scores[f] = math.Inf(1)
		}
	}
	return slices.SortedStableFunc(slices.Values(entrants), func(a, b *Finalist) int { return cmp.Compare(scores[a], scores[b]) })
}

var errAllFailed = errors.New("every configuration that could be returned has failed or been rejected on some instance")

// clear gives a leaf the best ranked finalist that has been run, and has passed every instance
// on which others have failed.
func (c *closing) clear(ctx context.Context, tree, leaf *Tree) error {
	for _, f := range leaf.ranking {
		if f.Params == nil {
			leaf.Finalist = f
			return nil
		}
		if c.hazards.rulesOut(f.Params) {
			continue
		}
		untried := c.untriedHazards(f, tree.reaches(leaf))
		only := c.contenders(func(other *Finalist, _ *Instance) bool { return other == f })
		table, err := c.stage(ctx, RaceStage, "hazards", untried, effort{len(untried), math.Inf(1)}, only...)
		if err != nil {
			return err
		}
		c.noteRaced(table)
		if len(table) == len(untried) && !c.hazards.rulesOut(f.Params) {
			leaf.Finalist = f
			return nil
		}
	}
	// No run is left to try the others with.
	if at := slices.IndexFunc(leaf.ranking, func(f *Finalist) bool { return !c.hazards.rulesOut(f.Params) }); at >= 0 {
		leaf.Finalist = leaf.ranking[at]
		return nil
	}
	return errAllFailed
}

// untriedHazards returns one instance if there is no hazard, but the finalist has never run.
func (c *closing) untriedHazards(f *Finalist, belongs func(*Instance) bool) []*Instance {
	ranOn := map[*Instance]bool{}
	for _, r := range c.raced.where(belongs) {
		if !math.IsNaN(r.Costs[c.column(f)]) {
			ranOn[r.Instance] = true
		}
	}
	untried := filter(c.hazards.instances, func(in *Instance) bool { return belongs(in) && !ranOn[in] && !c.hazards.isHopeless(in) })
	if own := filter(c.instances[Training], belongs); len(ranOn) == 0 && untried == nil && own != nil {
		return own[:1]
	}
	return untried
}
