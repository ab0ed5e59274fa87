package report

import (
	"testing"

	"github.com/rcptune/rcptune/policy"
)

func TestTheReachIsSaidInBudgets(t *testing.T) {
	p := policy.ASP()
	p.Classes[1].Name = policy.ShippedPrefix + "few" // from 2 to 5 passes
	p.Tree.High.Low.Class = p.Classes[1].Name
	const want = "Classes: 4 of its own, for budgets of 1 and from 6 up; other projects and budgets keep the shipped plans."
	if got := Classes(p); got != want {
		t.Errorf("got %q", got)
	}
}
