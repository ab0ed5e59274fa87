package report

import "testing"

func TestALineIsNotBrokenInsideAComparison(t *testing.T) {
	if got := Wrap("for ", "RS > 0.1, 1 < NC ≤ 1.4", 20); got != "for RS > 0.1,\n    1 < NC ≤ 1.4\n" {
		t.Errorf("got %q", got)
	}
}
