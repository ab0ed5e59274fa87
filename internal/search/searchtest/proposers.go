package searchtest

import (
	"testing"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Square has x and y from 0 to 1, forbids x > 0.9, and starts near a corner.
func Square() proposer.Setup {
	return proposer.Setup{
		Space: space.Space{
			Dimensions: space.Dimensions{{Name: "x", High: 1, Decimals: 3}, {Name: "y", High: 1, Decimals: 3}},
			Rules:      func(params space.Params) (space.Params, bool) { return params, params.Number("x") <= 0.9 },
		},
		Start: space.Params{"x": 0.1, "y": 0.1},
	}
}

// Bowl is 1 at x = 0.7 and y = 0.4, and 1.45 at Square's start.
func Bowl(params space.Params) float64 {
	x, y := params.Number("x")-0.7, params.Number("y")-0.4
	return 1 + x*x + y*y
}

// Drive asks a proposer on Square for probes or pairs, and tells it their costs.
func Drive(t *testing.T, p proposer.Proposer, proposals int, cost func(space.Params) float64) {
	t.Helper()
	const blockSize, manyRaces = 6, 100
	for i := range proposals {
		proposal, err := p.Ask(proposer.Request{Seed: uint64(i), Incumbent: Square().Start, Races: manyRaces, Tried: func(space.Params) bool { return false }})
		if err != nil {
			t.Fatal(err)
		}
		block, configurations := i/blockSize, []space.Params{proposal.Params}
		if proposal.Test == proposer.Pair {
			block, configurations = i, append(configurations, proposal.Mirror)
		}
		for _, params := range configurations {
			if params.Number("x") > 0.9 {
				t.Fatalf("%v is forbidden", params)
			}
			p.Tell(proposer.Result{By: proposal.By, Test: proposal.Test, Params: params, Block: block, Instance: "i", Cost: cost(params), Runs: 1})
		}
	}
}
