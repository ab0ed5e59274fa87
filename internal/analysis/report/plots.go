package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
	"github.com/rcptune/rcptune/tuner"
)

// mostPoints bounds a scatter plot, however long the study.
const mostPoints = 600

func (s *Study) progress(ctx context.Context) (chart.Chart, error) {
	trials, err := s.db.Trials(s.run.ID).Overview(ctx, mostPoints)
	differences := []float64{0}
	for _, trial := range trials {
		differences = append(differences, trial.Difference)
	}
	slices.Sort(differences)
	ceiling := max(differences[len(differences)*9/10], 0.1)
	series := []chart.Series{{Name: "evolution strategy"}, {Name: "race lost"}, {Name: "race won"}}
	for _, trial := range trials {
		i := 1
		if trial.Proposer == "evolution" {
			i = 0
		} else if trial.State == tuner.Complete && trial.Difference < 0 {
			i = 2
		}
		series[i].Add(float64(trial.Number), min(trial.Difference, ceiling))
	}
	return chart.XY{XLabel: "trial", YLabel: "points behind what it was compared with", Scatter: true, Series: series}.Chart(), err
}

// classesInUse returns those that the study's instances take at its budgets.
func (s *Study) classesInUse(ctx context.Context) ([]policy.Class, error) {
	members, err := s.db.Members(ctx, s.run.Name, s.run.Run)
	used := map[string]bool{}
	for _, member := range members {
		for _, budget := range s.run.Settings.Budgets {
			used[s.policy.Lookup(member.Features, budget).Class] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(s.policy.Classes), func(c policy.Class) bool { return !used[c.Name] }), err
}

func (s *Study) alphaCourse(ctx context.Context) (chart.Chart, error) {
	classes, err := s.classesInUse(ctx)
	xy := chart.XY{XLabel: "share of the budget spent, in %", YLabel: "α", LogY: true}
	for _, class := range classes {
		series := chart.Series{Name: class.Name}
		for step := range 201 {
			pass, alpha := class.Plan.Step(math.MaxInt32, float64(step)/200)
			if pass.AlphaFactor > 0 {
				alpha /= pass.AlphaFactor
			}
			series.Add(float64(step)/2, alpha)
		}
		xy.Series = append(xy.Series, series)
	}
	return xy.Chart(), err
}

func (s *Study) passes(ctx context.Context) (chart.Chart, error) {
	classes, err := s.classesInUse(ctx)
	const iterations = 12
	xy := chart.XY{XLabel: "iteration", YLabel: "class", Scatter: true}
	for row, class := range classes {
		xy.YNames = append(xy.YNames, class.Name)
		for i := range iterations {
			name := PassName(class.Plan.Passes[i%len(class.Plan.Passes)])
			at := slices.IndexFunc(xy.Series, func(s chart.Series) bool { return s.Name == name })
			if at < 0 {
				at, xy.Series = len(xy.Series), append(xy.Series, chart.Series{Name: name})
			}
			xy.Series[at].Add(float64(i+1), float64(row))
		}
	}
	return xy.Chart(), err
}

// PassName gives a pass's direction, scheme and rule.
func PassName(pass solver.Pass) string {
	return fmt.Sprintf("%s %s %s", pass.Direction, pass.Scheme, pass.Rule)
}

func (s *Study) convergence(ctx context.Context) (chart.Chart, error) {
	instances, err := s.withRole(ctx, search.Test, 60)
	if err != nil {
		return chart.Chart{}, err
	}
	subjects, err := curves.Prepare(instances)
	if err != nil {
		return chart.Chart{}, err
	}
	// Beyond this a plot would take minutes.
	budget := min(s.largestBudget(), 5000)
	xy := chart.XY{XLabel: fmt.Sprintf("passes, of a budget of %d", budget), YLabel: "% above the lower bound", LogX: true}
	shipped, err := policy.Shipped(s.policy.Space)
	if err != nil {
		return chart.Chart{}, err
	}
	policies := []*policy.Policy{s.policy, policy.ASP(), policy.Compound()}
	if !s.isRestricted() {
		policies = append(policies, shipped)
	}
	for i, p := range policies {
		job := curves.Job{Policy: p, Budget: budget, Seeds: 1, Checkpoints: curves.Checkpoints(budget)}
		result, err := new(curves.Meter).Measure(ctx, subjects, job)
		if err != nil {
			return chart.Chart{}, err
		}
		xy.Series = append(xy.Series, Curve([]string{"tuned", "ASP", "Compound", "shipped"}[i], result))
	}
	return xy.Chart(), nil
}

// Curve returns the mean best-so-far deviation at each checkpoint.
func Curve(name string, result curves.Result) chart.Series {
	series := chart.Series{Name: name}
	for _, passes := range result.Checkpoints {
		series.Add(float64(passes), curves.Mean(result.At(passes)))
	}
	return series
}

func (s *Study) ablation(context.Context) (chart.Chart, error) {
	var effects []chart.Effect
	for _, score := range ablation(s.policy) {
		effects = append(effects, chart.Effect{Name: fmt.Sprintf("%s (Z = %d)", score.Method, score.Budget), Mean: score.Gain.Mean, Low: score.Gain.Low, High: score.Gain.High})
	}
	return chart.Forest("gain, in percentage points", effects, 0), nil
}
