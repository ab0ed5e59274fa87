package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/solver"
)

// combinations returns the paper's 46 of direction, scheme and rule.
func combinations() (passes []solver.Pass) {
	rules := []solver.Rule{solver.WCS, solver.IRSM, solver.ACS, solver.SLK, solver.LST, solver.LFT, solver.EST, solver.EFT, solver.SPT, solver.LPT, solver.MTS, solver.GRPW, solver.RED}
	for i, rule := range rules {
		for _, direction := range []solver.Direction{solver.Forward, solver.Backward} {
			if passes = append(passes, rbrs(direction, solver.Parallel, rule)); i >= 3 {
				passes = append(passes, rbrs(direction, solver.Serial, rule))
			}
		}
	}
	return passes
}

// rebuild follows the paper: at each iteration it draws a schedule with every
// combination, and keeps whichever most lowers the mean best-so-far deviation.
func (r *replication) rebuild(iterations int) (passes []solver.Pass, curve chart.Series) {
	best := slices.Repeat([]float64{math.Inf(1)}, len(r.subjects))
	curve.Name = "rebuilt, as selected"
	for i := range iterations {
		var winner solver.Pass
		var lowered []float64
		for c, pass := range combinations() {
			drawn := r.measure(r.subjects, cycle(pass), curves.Job{Budget: 1, Seed: r.seed(firstGreedyStream + 64*i + c), Seeds: 1}).Final()
			for s := range drawn {
				drawn[s] = min(drawn[s], best[s])
			}
			if lowered == nil || curves.Mean(drawn) < curves.Mean(lowered) {
				winner, lowered = pass, drawn
			}
		}
		if passes, best = append(passes, winner), lowered; slices.Contains(curves.Checkpoints(iterations), i+1) {
			curve.Add(float64(i+1), curves.Mean(best))
		}
	}
	return passes, curve
}

func (r *replication) compound() claim {
	iterations := moderate
	if r.Quick {
		iterations = 20
	}
	passes, selected := r.rebuild(iterations)
	sequence := table.New("iteration", "combination")
	for i, pass := range passes {
		sequence.Add(i+1, report.PassName(pass))
		r.results.Compound = append(r.results.Compound, report.PassName(pass))
	}
	papers, replayed := r.curve("compound", published("compound")), r.curve("rebuilt", cycle(passes...))
	series := []chart.Series{report.Curve("the paper's Compound", papers), selected, report.Curve("rebuilt, fresh seeds", replayed)}
	var single solver.Pass
	for _, z := range []int{r.budget, iterations} {
		// Picking the best single combination on the same runs can only favour it.
		single = r.ranked(z, func(solver.Pass) bool { return true })[0]
		series = append(series, report.Curve(fmt.Sprintf("%s, best at %d", report.PassName(single), z), r.single(single)))
		against := fmt.Sprintf("beats the best single combination (%s) at Z = %d", report.PassName(single), z)
		r.expect(aGain, "the paper's Compound "+against, papers.At(z), r.single(single).At(z))
		r.expect(aGain, "ours, on fresh seeds, "+against, replayed.At(z), r.single(single).At(z))
	}
	return claim{
		Claim: "Compound beats every single combination, also when replayed with fresh random numbers.", Paper: onlyAPlot,
		Ours: fmt.Sprintf("at Z = %d, the paper's Compound %.2f; rebuilt greedily %.2f as selected and %.2f on fresh seeds; the best single combination %.2f.",
			iterations, curves.Mean(papers.At(iterations)), selected.Y[len(selected.Y)-1], curves.Mean(replayed.At(iterations)), curves.Mean(r.single(single).At(iterations))),
		parts: []report.Part{
			r.convergence("compound", series...),
			{Name: "rebuilt-compound", Table: sequence, Folded: true},
		},
	}
}
