package report

import (
	"fmt"
	"testing"

	"github.com/rcptune/rcptune/internal/analysis/results"
)

func TestAShortSearchDoesNotComeBackToItsInstances(t *testing.T) {
	const count, perBlock = 240, 6
	for instances, want := range map[int]bool{1: true, 20: true, 35: false, 100: false} {
		var runs []results.Result
		for i := range count {
			runs = append(runs, results.Result{Key: fmt.Sprint(i / perBlock % instances)})
		}
		if got := comesBack(runs); got != want {
			t.Errorf("%d instances: got %t", instances, got)
		}
	}
}
