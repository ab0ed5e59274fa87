package model

import (
	"math"
	"testing"

	"github.com/rcptune/rcptune/internal/search/searchtest"
	"github.com/rcptune/rcptune/internal/search/space"
)

func TestFewTrialsFindTheBottom(t *testing.T) {
	p := New(searchtest.Square())
	if searchtest.Drive(t, p, 60, searchtest.Bowl); searchtest.Bowl(p.Favourites()[0]) > 1.005 {
		t.Errorf("got %v", p.Favourites())
	}
}

func TestTheFavouriteIsNotWhereRunsFail(t *testing.T) {
	p := New(searchtest.Square())
	searchtest.Drive(t, p, 120, func(params space.Params) float64 {
		if params.Number("x") > 0.5 {
			return math.Inf(1)
		}
		return searchtest.Bowl(params)
	})
	if x := p.Favourites()[0].Number("x"); x > 0.5 || x < 0.3 {
		t.Errorf("got %v", p.Favourites())
	}
}

func TestEffectsTellAnIdleParameterFromOneThatMatters(t *testing.T) {
	setup := searchtest.Square()
	p := New(setup).(*model)
	searchtest.Drive(t, p, 60, func(params space.Params) float64 { return searchtest.Bowl(params.With(space.Params{"y": 0.4})) })
	got := Effects(p.Memory, setup.Start)(space.Params{"x": 0.7, "y": 0.8})
	if len(got) != 2 || got[0].Name != "y" || got[1].Share < 3*got[0].Share || got[1].Deviations <= got[0].Deviations {
		t.Errorf("got %+v", got)
	}
}
