package main

import (
	"reflect"
	"slices"
	"testing"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
)

func TestEachBudgetKeepsThePlanOfItsPart(t *testing.T) {
	short, long := fixture.Must(policy.Shipped("justified")), fixture.Must(policy.Shipped("full"))
	joined := fixture.Must(policy.Parse("joined", fixture.Must(fixture.Must(join(short, long)).Encode())))
	for budget, part := range map[int]*policy.Policy{1: short, 100: short, 2236: short, 2237: long, 50_000: long} {
		for _, f := range []features.Features{{Activities: 30, RF: 0.3, RS: 0.7}, {Activities: 120, RF: 1, RS: 0.1}} {
			if !reflect.DeepEqual(joined.Lookup(f, budget).Plan, part.Lookup(f, budget).Plan) {
				t.Errorf("%+v at %d does not get the plan of %s", f, budget, part.Name)
			}
		}
	}
	if got := joined.Provenance.Budgets; !slices.Equal(got, long.Provenance.Budgets) {
		t.Errorf("budgets %v", got)
	}
	if _, err := join(long, short); err == nil {
		t.Error("a second part without a larger budget was taken")
	}
	if _, err := join(fixture.Must(policy.Shipped("paper")), long); err == nil {
		t.Error("parts from different instances were taken")
	}
}
