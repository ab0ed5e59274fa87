package evolution

import (
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/searchtest"
	"github.com/rcptune/rcptune/internal/search/space"
)

func TestPairsLeadDownhill(t *testing.T) {
	p := New(searchtest.Square())
	if searchtest.Drive(t, p, 300, searchtest.Bowl); searchtest.Bowl(p.Favourites()[0]) > 1.02 {
		t.Errorf("got %v", p.Favourites())
	}
}

func TestARoundBeginsWithMutantsThatRace(t *testing.T) {
	setup := searchtest.Square()
	p := New(setup)
	for races := range RacesPerRound + 1 {
		got := fixture.Must(p.Ask(proposer.Request{Seed: uint64(races), Incumbent: setup.Start, Races: races}))
		if (got.Test == proposer.Race) != (races < RacesPerRound) || got.Params.Key() == setup.Start.Key() {
			t.Errorf("after %d races: got %+v", races, got)
		}
	}
}

func TestTheWinnerOfARaceBecomesTheFavouriteOfItsOwnClusterOnly(t *testing.T) {
	setup, winner := searchtest.Square(), space.Params{"x": 0.8, "y": 0.1}
	whole := New(setup)
	part := whole.Fork(func(string) bool { return true })
	part.Tell(proposer.Result{Test: proposer.Race, Params: winner, Replaces: setup.Start})
	if part.Favourites()[0].Key() != winner.Key() || whole.Favourites()[0].Key() != setup.Start.Key() {
		t.Errorf("got %v in the part, and %v in the whole", part.Favourites(), whole.Favourites())
	}
}
