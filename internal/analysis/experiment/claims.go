package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/solver"
)

// moderate is the budget at which rules and α are compared.
const moderate = 100

const onlyAPlot = "a plot, without numbers"

var (
	serialLST   = rbrs(solver.Forward, solver.Serial, solver.LST)
	parallelWCS = rbrs(solver.Forward, solver.Parallel, solver.WCS)
)

func (r *replication) weightings() claim {
	names := []string{"RBRS", "MRBRS/10", "BRS-C", "RAS"}
	results := []curves.Result{r.single(serialLST), r.curve("mrbrs", published("mrbrs")), r.curve("brs-c", published("brs-c")), r.curve("ras", published("ras"))}
	for _, z := range []int{moderate, r.budget} {
		for _, pair := range [][2]int{{0, 2}, {1, 2}, {2, 3}} {
			r.expect(aGain, fmt.Sprintf("%s beats %s at Z = %d", names[pair[0]], names[pair[1]], z), results[pair[0]].At(z), results[pair[1]].At(z))
		}
	}
	var series []chart.Series
	var figures []string
	for i, result := range results {
		series, figures = append(series, report.Curve(names[i], result)), append(figures, fmt.Sprintf("%s %.2f", names[i], curves.Mean(result.Final())))
	}
	return claim{
		Claim: "RBRS and MRBRS/10 beat BRS-C, which beats RAS (serial LST).", Paper: onlyAPlot,
		Ours: fmt.Sprintf("at Z = %d, %s.", r.budget, listOf(figures)), parts: []report.Part{r.convergence("weightings", series...)},
	}
}

func (r *replication) longRuns() claim {
	c := claim{
		Claim: "RBRS serial LST keeps improving, slowly, up to 500,000 passes.",
		Paper: "0.32 % and 310 optima at Z = 100,000; 0.27 % and 316 at 200,000; 0.20 % and 324 at 500,000", Verdict: notTested,
	}
	if r.Quick {
		c.Ours = "left out of a quick run."
		return c
	}
	if r.reference != "optimum" || len(r.subjects) != 360 || !slices.Equal(r.sizes(), []int{30}) {
		c.Ours = "needs exactly J30, with its file of optima."
		return c
	}
	result := r.measure(r.subjects, cycle(serialLST), curves.Job{Budget: 500_000, Seed: r.seed(judgingStream), Seeds: 1, Checkpoints: curves.Checkpoints(500_000)})
	outcomes := map[string]int{}
	for i, z := range []int{100_000, 200_000, 500_000} {
		mean, optima := curves.Mean(result.At(z)), len(slices.DeleteFunc(result.At(z), func(deviation float64) bool { return deviation > 0 }))
		c.Ours += fmt.Sprintf("%.2f %% and %d optima at %d; ", mean, optima, z)
		if math.Abs(mean-[]float64{0.32, 0.27, 0.20}[i]) <= r.Smallest {
			outcomes[holds]++
		} else {
			outcomes[fails]++
		}
	}
	c.Ours += fmt.Sprintf("one seed, and a figure counts as reproduced within %g points.", r.Smallest)
	c.Verdict, c.parts = overall(outcomes), []report.Part{r.convergence("long-run", report.Curve("RBRS serial LST", result))}
	return c
}

func (r *replication) schemes() claim {
	serial, parallel := r.single(serialLST), r.single(parallelWCS)
	highRF := func(s curves.Subject) bool { return s.RF > 0.875 }
	r.expect(aGain, "parallel WCS beats serial LST at Z = 5", parallel.At(5), serial.At(5))
	r.expect(aGain, fmt.Sprintf("serial beats parallel at Z = %d", r.budget), serial.Final(), parallel.Final())
	r.expect(aGain, fmt.Sprintf("parallel beats serial at Z = %d where RF > 0.875", r.budget), parallel.Final(), serial.Final(), highRF)
	return claim{
		Claim: "Parallel wins at small Z and serial at large Z, except at high RF. (The paper's conclusion says instead that parallel wins at large Z too; the second check decides between the two.)",
		Paper: onlyAPlot,
		Ours: fmt.Sprintf("parallel against serial, %.2f to %.2f at Z = 5 and %.2f to %.2f at Z = %d.",
			curves.Mean(parallel.At(5)), curves.Mean(serial.At(5)), curves.Mean(parallel.Final()), curves.Mean(serial.Final()), r.budget),
		parts: []report.Part{r.convergence("schemes", report.Curve("serial LST", serial), report.Curve("parallel WCS", parallel))},
	}
}

// ranked returns the combinations that keep, best first at a budget.
func (r *replication) ranked(z int, keep func(solver.Pass) bool) []solver.Pass {
	passes := slices.DeleteFunc(combinations(), func(p solver.Pass) bool { return !keep(p) })
	means := map[solver.Pass]float64{}
	for _, pass := range passes {
		means[pass] = curves.Mean(r.single(pass).At(z))
	}
	slices.SortStableFunc(passes, func(a, b solver.Pass) int { return cmp.Compare(means[a], means[b]) })
	return passes
}

func (r *replication) bestRule() claim {
	var series []chart.Series
	var figures []string
	for rank, pass := range r.ranked(moderate, func(p solver.Pass) bool { return p.Scheme == solver.Parallel && p.Direction == solver.Forward }) {
		result := r.single(pass)
		if pass != parallelWCS {
			r.expect(aGain, fmt.Sprintf("WCS beats %s at Z = %d", pass.Rule, moderate), r.single(parallelWCS).At(moderate), result.At(moderate))
		}
		if rank < 3 || pass.Rule == solver.WCS || pass.Rule == solver.SLK {
			series = append(series, report.Curve(string(pass.Rule), result))
			figures = append(figures, fmt.Sprintf("%s %.2f (rank %d)", pass.Rule, curves.Mean(result.At(moderate)), rank+1))
		}
	}
	return claim{
		Claim: "WCS is the best rule for parallel RBRS, narrowly ahead of SLK.", Paper: onlyAPlot,
		Ours: fmt.Sprintf("at Z = %d, %s.", moderate, listOf(figures)), parts: []report.Part{r.convergence("rules", series...)},
	}
}

func (r *replication) afterSixty() claim {
	c := claim{Claim: "After about 60 iterations, biased sampling gains little over random generation.", Paper: "60 iterations"}
	var series []chart.Series
	var figures []string
	for _, name := range []string{"rbrs", "compound"} {
		plan := published(name)
		plan.Alpha = solver.Course{Shape: solver.Steps, Knots: slices.Concat(slices.Repeat([]solver.Alpha{1}, 60), make([]solver.Alpha, r.budget-60))}
		biased, switched := r.curve(name, published(name)), r.curve(name+" then random", plan)
		name = map[string]string{"rbrs": "RBRS serial LST", "compound": "Compound"}[name]
		r.expect(littleGain, fmt.Sprintf("%s to Z = %d, over going on at random after 60", name, r.budget), biased.Final(), switched.Final())
		series = append(series, report.Curve(name, biased), report.Curve(name+", random after 60", switched))
		figures = append(figures, fmt.Sprintf("%s reaches %.2f (%.2f if random after 60)", name, curves.Mean(biased.Final()), curves.Mean(switched.Final())))
	}
	c.Ours, c.parts = fmt.Sprintf("at Z = %d, %s.", r.budget, listOf(figures)), []report.Part{r.convergence("after-sixty", series...)}
	return c
}

func (r *replication) usefulRules() claim {
	favoured := []solver.Rule{solver.WCS, solver.SLK, solver.MTS, solver.LST, solver.LFT}
	all := table.New("combination", "Z = 1", "Z = 10", fmt.Sprint("Z = ", moderate), fmt.Sprint("Z = ", r.budget))
	var order []solver.Rule
	var weakest solver.Rule
	best := map[solver.Rule][]float64{} // by the rule's best combination
	for _, pass := range r.ranked(moderate, func(solver.Pass) bool { return true }) {
		row := []any{report.PassName(pass)}
		for _, z := range []int{1, 10, moderate, r.budget} {
			row = append(row, table.Fixed(curves.Mean(r.single(pass).At(z)), 2))
		}
		if all.Add(row...); best[pass.Rule] == nil {
			best[pass.Rule], order = r.single(pass).At(moderate), append(order, pass.Rule)
			if slices.Contains(favoured, pass.Rule) {
				weakest = pass.Rule
			}
		}
	}
	for _, rule := range order {
		if !slices.Contains(favoured, rule) {
			r.expect(aGain, fmt.Sprintf("%s, the weakest of the five, beats %s at Z = %d", weakest, rule, moderate), best[weakest], best[rule])
		}
	}
	return claim{
		Claim: "Only WCS, SLK, MTS, LST and LFT are worth using.", Paper: "these five rules",
		Ours:  fmt.Sprintf("by their best combination at Z = %d, the rules rank %s.", moderate, listOf(order)),
		parts: []report.Part{{Name: "combinations", Table: all, Folded: true}},
	}
}

func (r *replication) bestAlpha() claim {
	modified := func(delta float64) solver.Pass {
		return solver.Pass{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.LST, Weighting: solver.MRBRS, Delta: delta}
	}
	xy := chart.XY{XLabel: "α", YLabel: r.axis(), LogX: true}
	var figures []string
	for _, sampler := range []struct {
		name    string
		pass    solver.Pass
		claimed float64
	}{{"RBRS serial", serialLST, 2}, {"RBRS parallel", parallelWCS, 1}, {"MRBRS/1", modified(1), 2}, {"MRBRS/10", modified(10), 1}} {
		at := func(alpha float64, stream int) []float64 {
			plan := solver.Plan{Passes: []solver.Pass{sampler.pass}, Alpha: solver.Constant(alpha)}
			return r.measure(r.subjects, plan, curves.Job{Budget: moderate, Seed: r.seed(stream), Seeds: 4 * r.results.Seeds}).Final()
		}
		series := chart.Series{Name: sampler.name}
		for _, alpha := range []float64{0.5, 1, 1.5, 2, 3, 5, 8} {
			series.Add(alpha, curves.Mean(at(alpha, tuningStream)))
		}
		// The best of seven noisy means is flattered, so it is judged on new seeds.
		best := series.X[slices.Index(series.Y, slices.Min(series.Y))]
		r.expect(littleGain, fmt.Sprintf("%s: the best α, %g, over the claimed %g", sampler.name, best, sampler.claimed), at(best, judgingStream), at(sampler.claimed, judgingStream))
		xy.Series, figures = append(xy.Series, series), append(figures, fmt.Sprintf("%s %g", sampler.name, best))
	}
	return claim{
		Claim: "The best α is as Schirmer and Riesenberg give it.", Paper: "RBRS serial 2, RBRS parallel 1, MRBRS/1 2, MRBRS/10 1",
		Ours:  fmt.Sprintf("at Z = %d, with LST in serial and WCS in parallel passes, %s.", moderate, listOf(figures)),
		parts: []report.Part{report.Figure("alpha", "", "", xy.Chart())},
	}
}
