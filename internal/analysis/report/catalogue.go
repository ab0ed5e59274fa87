package report

import (
	"context"
	"fmt"
	"math"

	"github.com/rcptune/rcptune/internal/analysis/chart"
)

// Plot is one of a study's plots.
type Plot struct {
	Name, Heading, Text string
	// Live plots change with the study's trials, the others only with its policy.
	Live   bool
	Folded bool // it is long
	Draw   func(context.Context) (chart.Chart, error)
}

// Plots lists the plots that the study has data for.
func (s *Study) Plots() (plots []Plot) {
	for _, budget := range s.run.Settings.Budgets {
		plots = append(plots, s.plotsAt(budget)...)
	}
	if s.policy != nil {
		plots = append(plots, Plot{Name: "finalists", Heading: "The finalists", Draw: s.finalistBoxes, Text: "The best of the closing race. " +
			"A box holds the middle half of a finalist's runs, and its line is their median. Lower is better."})
	}
	if s.run.Listed > 0 {
		return plots
	}
	plots = append(plots,
		Plot{Name: "progress", Heading: "Trials", Live: true, Draw: s.progress, Text: "A race is against the best plan so far, and one that is won replaces it. " +
			"A trial of the evolution strategy is a random change of that plan, and is compared with the recent trials. The worst tenth of the trials is drawn at the top edge."},
		Plot{Name: "classes", Heading: "Classes over RF and RS", Live: true, Draw: s.classMap, Text: "Each point is an instance, marked with its class " +
			"at the largest budget. Classes overlap here where other features tell them apart."})
	if s.policy == nil || s.policy.IsForProgram() {
		return plots
	}
	plots = append(plots,
		Plot{Name: "alpha", Heading: "The course of α", Draw: s.alphaCourse, Text: "α over the budget in each class, before any factor for parallel passes. " +
			"A jump marks the start of elite guidance."},
		Plot{Name: "passes", Heading: "The pass at each iteration", Draw: s.passes, Text: "The cycle of sampled passes in each class."})
	if s.policy.Provenance.HeldOut == nil {
		return plots
	}
	plots = append(plots,
		Plot{Name: "convergence", Heading: "Within one run", Draw: s.convergence, Text: "The best makespan so far, on up to 60 held-out instances with one seed."})
	if len(ablation(s.policy)) == 0 {
		return plots
	}
	return append(plots,
		Plot{Name: "ablation", Heading: "From ASP to the policy", Draw: s.ablation, Text: "One group of parameters is switched on at a time. Each gain is over the step before, " +
			"on held-out instances, with its 95 % interval. A step can lose, since its values were tuned for use with the later ones. The steps are those of the " +
			"commonest class; where there are several, the last step is what they gain over it."})
}

// State changes whenever a plot does.
func (s *Study) State(plot Plot) string {
	if plot.Live {
		return fmt.Sprint(s.number, "-", s.run.Run, "-", s.stage())
	}
	return fmt.Sprint(s.number, "-", s.run.Run)
}

// plotsAt returns the plots of the search at one budget.
func (s *Study) plotsAt(budget int) []Plot {
	plots := []Plot{
		{
			Name: "learning", Heading: "Has it converged", Draw: func(ctx context.Context) (chart.Chart, error) { return s.learning(ctx, budget) },
			Text: "The plans that the search favoured as it went on, against those that it began with, on the same few validation instances and seeds. " +
				"The band is a 95 % interval. A favourite may prove worse than an earlier one. If the line ends level, more time is unlikely to help.",
		},
		{
			Name: "importance", Heading: "What mattered", Draw: func(ctx context.Context) (chart.Chart, error) { return s.importance(ctx, budget) },
			Text: "Up to twelve parameters that moved the trials' values most, within the ranges that were tried. The rest of the variance is noise and interactions.",
		},
		{
			Name: "slices", Heading: "How it mattered", Draw: func(ctx context.Context) (chart.Chart, error) { return s.slicePanels(ctx, budget, 6) },
			Text: "The mean value along each of the first six, with its standard error, after the other parameters' effects are taken out. Lower is better.",
		},
		{
			Name: "parallel", Heading: "Trials side by side", Draw: func(ctx context.Context) (chart.Chart, error) { return s.parallel(ctx, budget) },
			Text: "Each line is a trial, through its values of the parameters that mattered most. The best tenth is blue.",
		},
		{Name: "all-slices", Heading: "Every parameter", Folded: true, Draw: func(ctx context.Context) (chart.Chart, error) { return s.slicePanels(ctx, budget, math.MaxInt) }},
	}
	at := fmt.Sprint(" at budget ", budget)
	if s.run.Listed > 0 {
		at, plots[0].Draw = "", s.programLearning
		plots[0].Text = "The search's runs in tenths: their median and quartiles, against the median of all its runs on the same instance. Exploring runs count too."
	}
	for i := range plots {
		plots[i].Name, plots[i].Heading, plots[i].Live = fmt.Sprint(plots[i].Name, "-", budget), plots[i].Heading+at, true
	}
	plots[0].Heading += "?"
	return plots
}

func tooLittle(format string, args ...any) chart.Chart {
	return chart.Notice("Too little data for this plot: " + fmt.Sprintf(format, args...) + ".")
}
