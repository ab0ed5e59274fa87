// Package random proposes configurations uniformly at random. It is the yardstick of the
// other proposers (Bergstra and Bengio, 2012).
package random

import (
	"math/rand/v2"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Name is that of its trials.
const Name = "random"

// favourites are many, since the final race is all the choosing that random search has.
const favourites = 8

type random struct{ proposer.Memory }

// New returns a proposer that learns nothing.
func New(setup proposer.Setup) proposer.Proposer {
	return &random{proposer.NewMemory(setup)}
}

func (r *random) Ask(request proposer.Request) (proposer.Proposal, error) {
	params := r.Space.Draw(rand.New(rand.NewPCG(request.Seed, 0)))
	if params == nil {
		params = r.Start
	}
	return proposer.Proposal{By: Name, Params: params}, nil
}

func (r *random) Favourites() []space.Params {
	var list []space.Params
	for _, row := range proposer.Best(r.Evidence.Rows(), favourites) {
		list = append(list, row.Params)
	}
	return append(list, r.Start)
}

func (r *random) Fork(has func(string) bool) proposer.Proposer {
	return &random{r.Part(has)}
}
