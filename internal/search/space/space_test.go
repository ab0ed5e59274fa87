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

func TestOnlyASmallSpaceIsListed(t *testing.T) {
	s := Space{Dimensions: dimensions[1:3], Rules: func(p Params) (Params, bool) {
		if p["kind"] == "a" {
			delete(p, "count")
		}
		return p, p["kind"] != "b"
	}}
	if all := s.All(5); len(all) != 5 || s.All(4) != nil || (Space{Dimensions: dimensions}).All(1000) != nil {
		t.Errorf("got %v", all)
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
