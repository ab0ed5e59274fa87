package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/analysis/results"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/proposer/evolution"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// Memo keeps what a study's plots have worked out, so that a live page need not do
// it again. The zero value is ready.
type Memo struct {
	mu     sync.Mutex
	values map[string]any
}

func recall[T any](m *Memo, key string, compute func() (T, error)) (value T, err error) {
	const mostKept = 400
	m.mu.Lock()
	known, found := m.values[key]
	m.mu.Unlock()
	if found {
		return known.(T), nil
	} else if value, err = compute(); err != nil {
		return value, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil || len(m.values) >= mostKept {
		m.values = map[string]any{}
	}
	m.values[key] = value
	return value, nil
}

// stage is the run's number of trials, rounded down while it runs, so that live plots
// change only when there is news.
func (s *Study) stage() int {
	if s.run.State == store.Finished || s.run.Trials < 20 {
		return s.run.Trials
	}
	return int(math.Pow(1.1, math.Floor(math.Log(float64(s.run.Trials))/math.Log(1.1))))
}

// milestone is the search's favourite after some schedules, on each of some instances.
type milestone struct {
	schedules  int64
	deviations []float64
}

// learning measures the search's favourite plans at ever later trials, all on the same
// validation instances and seeds.
func (s *Study) learning(ctx context.Context, budget int) (chart.Chart, error) {
	const passes, fewestInstances, mostInstances, mostSeeds = 60_000, 3, 60, 20
	instances, errInstances := s.withRole(ctx, search.Validation, min(max(passes/budget, fewestInstances), mostInstances))
	subjects, errSubjects := curves.Prepare(instances)
	if err := errors.Join(errInstances, errSubjects); err != nil || len(subjects) < fewestInstances {
		return tooLittle("it needs %d validation instances", fewestInstances), err
	}
	job := curves.Job{Budget: budget, Seeds: min(max(passes/budget/len(subjects), 1), mostSeeds)}
	firstLook := 8 * len(s.run.Settings.Budgets)
	baseline, baselineTrials := "shipped", 0
	if s.isRestricted() {
		baseline, baselineTrials = "first trials", firstLook
	}
	level, err := s.milestone(ctx, job, subjects, baselineTrials)
	favourite := chart.Series{Name: "favourite"}
	for number, isLast := firstLook, false; err == nil && !isLast; number = number * 8 / 5 {
		isLast = number >= s.stage()
		var m milestone
		if m, err = s.milestone(ctx, job, subjects, min(number, s.stage())); err == nil && m.schedules > 0 {
			excess := stats.Of(floats.SubTo(make([]float64, len(subjects)), m.deviations, level.deviations))
			low, high := excess.Interval(stats.Level)
			favourite.AddWithin(float64(m.schedules)/1e6, excess.Mean, low, high)
		}
	}
	if favourite.Len() < 2 {
		return tooLittle("it needs more than %d trials", firstLook), err
	}
	return chart.XY{
		XLabel: "millions of schedules built", YLabel: "points above the baseline", LogX: true,
		Series: []chart.Series{favourite}, Level: chart.Series{Name: baseline, Y: []float64{0}},
	}.Chart(), err
}

// milestone measures the favourite after some trials, or after none the shipped policy.
func (s *Study) milestone(ctx context.Context, job curves.Job, subjects []curves.Subject, number int) (milestone, error) {
	const recentTrials = 300
	return recall(s.memo, fmt.Sprint("learning ", s.run.ID, job.Budget, number), func() (milestone, error) {
		trials, schedules, errTrials := s.db.Trials(s.run.ID).Before(ctx, job.Budget, number, recentTrials)
		shipped, errShipped := policy.Shipped(s.run.Settings.Space)
		m := milestone{schedules: schedules}
		if err := errors.Join(errTrials, errShipped); err != nil {
			return m, err
		}
		for i, subject := range subjects {
			job.Policy = shipped
			if len(trials) > 0 {
				job.Policy = s.incumbent(trials, subject.Features)
			}
			result, err := new(curves.Meter).Measure(ctx, subjects[i:i+1], job)
			if err != nil {
				return m, err
			}
			m.deviations = append(m.deviations, result.Final()[0])
		}
		return m, nil
	})
}

// incumbent returns the plan that some trials, the latest first, stand for on a project:
// the middle of its niche's latest mirrored pairs, or else its latest winner of a race.
func (s *Study) incumbent(trials []tuner.Trial, f features.Features) *policy.Policy {
	const averaged = 40
	plans, _ := planspace.Named(s.run.Settings.Space) // the study has run in it
	plans = plans.At(trials[0].Budget)
	niche := trials[max(slices.IndexFunc(trials, func(t tuner.Trial) bool { return inNiche(t.Niche, f) }), 0)].Niche
	own := slices.DeleteFunc(slices.Clone(trials), func(t tuner.Trial) bool { return t.Niche != niche })
	var points []space.Point
	for _, trial := range own {
		if trial.Proposer == evolution.Name && len(points) < averaged {
			points = append(points, plans.Point(trial.Params))
		}
	}
	params := plans.Adopt(slices.MinFunc(own, func(a, b tuner.Trial) int { return cmp.Compare(a.Difference, b.Difference) }).Params)
	if len(points) > 1 {
		params = plans.Params(plans.Mean(points))
	}
	return policy.Single("", plans.Plan(params))
}

func inNiche(niche string, f features.Features) bool {
	for condition := range strings.SplitSeq(niche, ", ") {
		if words := strings.Fields(condition); len(words) == 3 {
			if threshold, _ := strconv.ParseFloat(words[2], 64); (policy.Value(words[0], f, 0) > threshold) != (words[1] == ">") {
				return false
			}
		}
	}
	return true
}

// searchRuns returns those of a program's search that gave a cost, in the order of their trials.
func (s *Study) searchRuns(ctx context.Context) ([]results.Result, error) {
	all, err := results.Of(ctx, s.db, s.run)
	return slices.DeleteFunc(all, func(r results.Result) bool { return r.Stage != search.SearchStage || r.Cost == nil }), err
}

// fromMedians measures each run in % from the median of its group.
func fromMedians(runs []results.Result, groupOf func(results.Result) string) (outcomes []outcome) {
	costs := map[string][]float64{}
	for _, r := range runs {
		costs[groupOf(r)] = append(costs[groupOf(r)], *r.Counted())
	}
	for _, own := range costs {
		slices.Sort(own)
	}
	for _, r := range runs {
		own := costs[groupOf(r)]
		outcomes = append(outcomes, outcome{r.Params, proposer.Relative(*r.Counted(), own[len(own)/2]), groupOf(r)})
	}
	return outcomes
}

func (s *Study) programLearning(ctx context.Context) (chart.Chart, error) {
	const parts, fewestInPart = 10, 5
	runs, err := s.searchRuns(ctx)
	if len(runs) < parts*fewestInPart {
		return tooLittle("it needs %d runs of the search, and has %d", parts*fewestInPart, len(runs)), err
	}
	outcomes := fromMedians(runs, func(r results.Result) string { return r.Key })
	typical := chart.Series{Name: "median run"}
	for part := range parts {
		end := (part + 1) * len(runs) / parts
		var values []float64
		for _, o := range outcomes[part*len(runs)/parts : end] {
			values = append(values, o.value)
		}
		slices.Sort(values)
		typical.AddWithin(float64(end), values[len(values)/2], values[len(values)/4], values[len(values)*3/4])
	}
	return chart.XY{XLabel: "runs", YLabel: "% above the instance's median", Series: []chart.Series{typical}}.Chart(), err
}
