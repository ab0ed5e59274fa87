package search

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

// twoKins has 200 instances with some costs, and 50 of another kin with others.
func twoKins(common, rare []float64) (rows Table) {
	for i := range 250 {
		wobble := float64(i%5-2) / 10
		row := Row{&Instance{Kin: "common"}, []float64{common[0] + wobble, common[1]}}
		if i >= 200 {
			row = Row{&Instance{Kin: "rare"}, []float64{rare[0] + wobble, rare[1]}}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestAClassIsJudgedOnItsWorstKinToo(t *testing.T) {
	// The first finalist is better on the mean, by 0.2.
	rows := twoKins([]float64{10, 11}, []float64{13, 10})
	if floats.MinIdx(rows.sums()) != 0 || floats.MinIdx(rows.scores()) != 1 {
		t.Errorf("sums %v, scores %v", rows.sums(), rows.scores())
	}
	whole := new(Tree)
	if provedLeaves(whole, rows, lastLevel)[whole] {
		t.Error("a class that harms a kin is proved")
	}
	if !provedLeaves(whole, twoKins([]float64{10, 11}, []float64{10, 10}), lastLevel)[whole] {
		t.Error("one that harms none is not")
	}
}
