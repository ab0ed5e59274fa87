package search

import (
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Finalist is a configuration in the closing race.
type Finalist struct {
	// Params are nil for one of the target's incumbents, whose index is then given.
	Params    space.Params
	Incumbent int

	name   string
	choice Choice
}

// isHolder tells whether it is the incumbent that stays unless it is beaten.
func (f *Finalist) isHolder() bool { return f.Params == nil && f.Incumbent == 0 }

// enter returns the finalists with some configurations, and gives each a column if it has none.
func (c *closing) enter(list ...space.Params) (entered []*Finalist) {
	for _, params := range space.Distinct(list) {
		key := params.Key()
		if c.known[key] == nil {
			c.known[key] = &Finalist{Params: params, name: fmt.Sprint("finalist ", len(c.known)+1), choice: Always(c.study.Target.Configure(params))}
		}
		entered = append(entered, c.known[key])
		if !slices.Contains(c.finalists, c.known[key]) {
			c.finalists = append(c.finalists, c.known[key])
		}
	}
	return entered
}

func (c *closing) enterIncumbents() (entered []*Finalist) {
	for i, choice := range c.incumbents {
		name := "incumbent"
		if i > 0 {
			name = fmt.Sprint("incumbent ", i+1)
		}
		entered = append(entered, &Finalist{Incumbent: i, name: name, choice: choice})
	}
	c.finalists = append(c.finalists, entered...)
	return entered
}

func (c *closing) column(f *Finalist) int { return slices.Index(c.finalists, f) }

// contenders returns a column for each finalist, which runs only where it is wanted.
func (c *closing) contenders(wanted func(*Finalist, *Instance) bool) (contenders []Contender) {
	for _, f := range c.finalists {
		contenders = append(contenders, Contender{f.name, func(in *Instance) Algorithm {
			if wanted(f, in) {
				return f.choice(in)
			}
			return nil
		}})
	}
	return contenders
}

// found returns what blindly halved niches have found. It begins with the mean of all their
// incumbents, which is the best guess where the niches do not really differ.
func (b *budgetSearch) found() []space.Params {
	var points []space.Point
	var own []space.Params
	for _, n := range b.niches {
		favourites := n.proposer.Favourites()
		points = append(points, b.space.Point(favourites[0]))
		own = append(own, favourites...)
		for i := 0; b.opened == 0 && i < len(n.starts); i++ {
			own = append(own, n.starts[i].params)
		}
	}
	list := []space.Params{b.space.Params(b.space.Mean(points))}
	const smallestGroup = 4
	for size := smallestGroup; size < len(points); size *= 2 {
		for group := range slices.Chunk(points, size) {
			list = append(list, b.space.Params(b.space.Mean(group)))
		}
	}
	return append(list, own...)
}

// bred returns the finalists of a search in epochs, the best guess first.
func (c *closing) bred(below *Tree) []space.Params {
	list := slices.Concat(c.veterans, c.found())
	if c.maxClasses > 1 {
		// These can reveal classes along features that no niche was cut by.
		list = append(list, c.study.Target.Variations(list[0])...)
	}
	for _, leaf := range below.Leaves() {
		if leaf.Finalist.Params != nil {
			list = append(list, leaf.Finalist.Params)
		}
	}
	return list
}

// candidates lists what a niche of single runs has found, the most promising first. The
// proposer's favourites take turns with the configurations that have measured best, so that
// no model decides alone.
func (c *closing) candidates(n *niche, pooled []space.Params) (list []space.Params) {
	const measuredBest = 8
	favourites := n.proposer.Favourites()
	leaders := proposer.Leaders(c.hazards.proven(n.evidence.Rows()), measuredBest)
	favourites = slices.Insert(favourites, min(2, len(favourites)), pooled...)
	list = []space.Params{favourites[0]}
	for i := range max(len(favourites), len(leaders)) {
		if i+1 < len(favourites) {
			list = append(list, favourites[i+1])
		}
		if i < len(leaders) {
			list = append(list, leaders[i])
		}
	}
	list = append(list, c.hazards.control)
	return filter(space.Distinct(list), func(params space.Params) bool { return !c.hazards.rulesOut(params) })
}
