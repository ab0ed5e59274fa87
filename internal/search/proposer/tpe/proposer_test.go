package tpe

import (
	"reflect"
	"testing"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/searchtest"
	"github.com/rcptune/rcptune/internal/search/space"
)

func TestBothTPEsDescendABowlTheSameWayEachTime(t *testing.T) {
	for name, create := range map[string]func(proposer.Setup) proposer.Proposer{Name: New, GoptunaName: NewGoptuna} {
		var favourites [2][]space.Params
		for i := range favourites {
			p := create(searchtest.Square())
			searchtest.Drive(t, p, 120, searchtest.Bowl)
			favourites[i] = p.Favourites()
		}
		if searchtest.Bowl(favourites[0][0]) > 1.02 || !reflect.DeepEqual(favourites[0], favourites[1]) {
			t.Errorf("%s gives %v, and then %v", name, favourites[0], favourites[1])
		}
	}
}
