package random

import (
	"testing"

	"github.com/rcptune/rcptune/internal/search/searchtest"
	"github.com/rcptune/rcptune/internal/search/space"
)

func TestItCoversTheSpaceWhateverItIsToldAndKeepsTheStartAmongItsFavourites(t *testing.T) {
	p, low := New(searchtest.Square()), 0
	searchtest.Drive(t, p, 400, func(params space.Params) float64 {
		if params.Number("y") < 0.5 {
			low++
		}
		return 1 + params.Number("y")
	})
	list := p.Favourites()
	if low < 170 || low > 230 || list[0].Number("y") > 0.2 || list[favourites].Key() != searchtest.Square().Start.Key() {
		t.Errorf("%d of 400 in the lower half; the favourites are %v", low, list)
	}
}
