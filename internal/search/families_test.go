package search

import "testing"

func TestEvidenceFromANarrowRangeReachesLessFar(t *testing.T) {
	strength := Feature{Gap: 0.4, Margin: 0.06}
	if got := strength.reach(0, 0.04).Max; got != 0.06 {
		t.Errorf("from 0 to 0.04 it reaches %v", got)
	}
	if got := strength.reach(0.2, 0.5); got != (Span{0.14, 0.56}) {
		t.Errorf("from 0.2 to 0.5 it reaches %v", got)
	}
}
