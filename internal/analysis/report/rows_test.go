package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/policy"
)

func TestEachShippedPolicyCanBePrinted(t *testing.T) {
	for _, name := range planspace.Names() {
		p := fixture.Must(policy.Shipped(name))
		shown := Describe(p, Cut{}, 80)
		if rows, lines := len(p.Table()), strings.Count(shown, "\n"); rows > 16 || lines > 100 || !fits(shown, 80) || strings.Count(shown, "→") != strings.Count(shown, "pool") {
			t.Errorf("%d rows in %d lines, which must fit and have no changing α:\n%s", rows, lines, shown)
		}
	}
}

func TestACutKeepsTheRowsThatAreTakenAndCountsTheirInstances(t *testing.T) {
	projects := []features.Features{{RF: 0.5}, {RF: 0.5}, {RF: 1}}
	for want, cut := range map[string]Cut{
		"[single few several low-rf high-rf]": {},
		"[several low-rf high-rf]":            {Budgets: []int{10, 11}},
		"[low-rf 2 high-rf 1]":                {Budgets: []int{100, 1000}, Projects: projects},
		"[single 2 few 2 several 2 low-rf 2]": {Projects: projects[:2]},
	} {
		var got []any
		for _, row := range cut.Table(policy.ASP()).Records() {
			if got = append(got, row["class"]); cut.Projects != nil {
				got = append(got, row["instances"])
			}
		}
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestTheMapHasAPanelForEachBudgetAndSize(t *testing.T) {
	projects := []features.Features{{Activities: 30, RF: 0.5, RS: 0.2}, {Activities: 60, RF: 1, RS: 3}}
	drawn := ClassMap(policy.ASP(), projects, []int{1, 100})
	want := "[[Z = 1, 30 activities 0.5 0.2 single] [Z = 1, 60 activities 1 1 single] [Z = 100, 30 activities 0.5 0.2 low-rf] [Z = 100, 60 activities 1 1 high-rf]]"
	if got := fmt.Sprint(drawn.Data.Rows); got != want {
		t.Errorf("got %s", got)
	}
	// Both areas of both panels bear their names, whether or not an instance lies there.
	if svg := string(fixture.Must(drawn.Render("svg"))); strings.Count(svg, ">high-rf<") != 2 || strings.Count(svg, ">low-rf<") != 2 {
		t.Error("an area has no label")
	}
}
