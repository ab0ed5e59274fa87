package space

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

var dimensions = Dimensions{
	{Name: "rate", Low: 0.01, High: 100, Log: true}, {Name: "count", Low: 1, High: 4, Integer: true},
	{Name: "kind", Choices: []string{"a", "b", "c"}}, {Name: "x", Low: -0.7, High: 3, Group: "g"}, {Name: "y", Low: -1, High: 9, Group: "g"},
}

func TestSettingsSurviveTheWayThroughCoordinates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		params := dimensions.Params(dimensions.Random(rng))
		if again := dimensions.Params(dimensions.Point(params)); !reflect.DeepEqual(again, params) {
			t.Fatalf("%v became %v", params, again)
		}
	}
	want := Params{"rate": 100.0, "count": 1.0, "kind": "a", "x": 0.0, "y": 0.0}
	if got := dimensions.Params(dimensions.Point(Params{"rate": 1e9, "kind": "z"})); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAPreciseValueKeepsSevenDigitsOfItsRange(t *testing.T) {
	for want, d := range map[float64]Dimension{
		0.0003333333: {High: 0.001}, 1000.0003333333: {Low: 1000, High: 1000.001}, 2.154435e-19: {Low: 1e-20, High: 1e-16, Log: true},
	} {
		d.Name, d.Precise = "x", true
		if got := (Dimensions{d}).Params(Point{1.0 / 3}).Number("x"); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestBadRestrictionsNameTheirCause(t *testing.T) {
	for want, c := range map[string][2]string{
		`no parameter "z"`: {"z", "1"}, "not one of a, b, c": {"kind", "d"}, "not a number": {"x", "many"},
		"within -0.7 to 3": {"g", "5"}, "within 0.01 to 100": {"rate", "NaN"}, "whole numbers": {"count", "1.5"},
	} {
		_, err := dimensions.Fix(c[0], c[1])
		fixture.WantError(t, err, want)
	}
	_, err := dimensions.Bound("x", 2, 1)
	fixture.WantError(t, err, "2 is above 1")
}
