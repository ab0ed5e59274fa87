package proposer

import (
	"math"
	"testing"

	"github.com/rcptune/rcptune/internal/search/space"
)

var line = space.Dimensions{{Name: "x", High: 10}}

// told has, for each block, the costs of x = 0, 1 and so on.
func told(blocks ...[]float64) *Evidence {
	e := NewEvidence(line)
	for block, costs := range blocks {
		for x, cost := range costs {
			e.Add(Result{Params: space.Params{"x": float64(x)}, Block: block, Instance: string(rune('a' + block)), Cost: cost})
		}
	}
	return e
}

func TestAnInstancesOwnLevelDoesNotCount(t *testing.T) {
	rows := told([]float64{1, 2, 3}, []float64{1000, 2000, 3000}).Rows()
	for i := range 3 {
		if math.Abs(rows[i].Y-rows[i+3].Y) > 1e-9 || i > 0 && rows[i].Y <= rows[i-1].Y {
			t.Errorf("got %+v", rows)
		}
	}
}

func TestTheLeadersHaveMeasuredBestAndNeverFailed(t *testing.T) {
	e := told([]float64{1, 5, 3, 4}, []float64{math.Inf(1), 50, 30, 40})
	if got := Leaders(e.Rows(), 2); len(got) != 2 || got[0]["x"] != 2.0 || got[1]["x"] != 3.0 {
		t.Errorf("got %v", got)
	}
	if got := e.Rows()[4].Y; got != Worst {
		t.Errorf("a failure has %v", got)
	}
}

func TestAForkForgetsTheOtherInstances(t *testing.T) {
	rows := told([]float64{1, 2}, []float64{3}).Fork(func(instance string) bool { return instance == "b" }).Rows()
	if len(rows) != 1 || rows[0].Cost != 3 {
		t.Errorf("got %+v", rows)
	}
}

func TestALongStudyKeepsItsFirstAndItsLatestResults(t *testing.T) {
	e := told(make([]float64, 5000))
	rows := e.Rows()
	if e.Told() != 5000 || len(rows) != keptFirst+keptLatest || rows[0].Params["x"] != 0.0 || rows[keptFirst].Params["x"] != 5000.0-keptLatest {
		t.Errorf("%d rows of %d", len(rows), e.Told())
	}
}

func TestRelativeDifferencesAreBounded(t *testing.T) {
	for _, c := range [][3]float64{{3, 1, 100}, {1, 3, -100}, {0, 0, 0}, {-1, -3, 100}, {math.MaxFloat64, -math.MaxFloat64, 200}, {1, math.Inf(1), -200}} {
		if got := Relative(c[0], c[1]); got != c[2] {
			t.Errorf("%v against %v: got %v", c[0], c[1], got)
		}
	}
}
