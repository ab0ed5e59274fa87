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

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/proposer/evolution"
	"github.com/rcptune/rcptune/internal/search/space"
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

// learning measures the search's best plans at ever later trials, all on the same
// validation instances and seeds.
func (s *Study) learning(ctx context.Context, budget int) (chart.Chart, error) {
	count := min(max(60_000/budget, 3), 60)
	instances, errInstances := s.withRole(ctx, s.run, search.Validation, count)
	subjects, errSubjects := curves.Prepare(instances)
	shipped, errShipped := policy.Shipped(s.run.Settings.Space)
	if err := errors.Join(errInstances, errSubjects, errShipped); err != nil || len(subjects) == 0 {
		return chart.XY{}.Chart(), err
	}
	job := curves.Job{Budget: budget, Seeds: min(max(60_000/budget/len(subjects), 1), 20)}
	measure := func(number int) ([2]float64, error) {
		return recall(s.memo, fmt.Sprint("learning ", s.run.ID, budget, number), func() (point [2]float64, _ error) {
			trials, schedules, err := s.db.Trials(s.run.ID).Before(ctx, budget, number, 300)
			for i := 0; i < len(subjects) && err == nil; i++ {
				var result curves.Result
				if job.Policy = shipped; len(trials) > 0 {
					job.Policy = s.incumbent(trials, subjects[i].Features)
				}
				if result, err = new(curves.Meter).Measure(ctx, subjects[i:i+1], job); err == nil {
					point = [2]float64{float64(schedules) / 1e6, point[1] + result.Final()[0]/float64(len(subjects))}
				}
			}
			return point, err
		})
	}
	level, err := measure(0)
	best := chart.Series{Name: "best so far"}
	for number := 8 * len(s.run.Settings.Budgets); err == nil; number = number * 8 / 5 {
		var point [2]float64
		if point, err = measure(min(number, s.stage())); point[0] > 0 {
			best.Add(point[0], point[1])
		}
		if number >= s.stage() {
			break
		}
	}
	return chart.XY{
		XLabel: "millions of schedules built", YLabel: "% above the lower bound", LogX: true,
		Series: []chart.Series{best}, Level: chart.Series{Name: "shipped", Y: level[1:]},
	}.Chart(), err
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

// programOutcomes returns the search's runs, in the order of their configurations.
// Each is measured from the median of those on its instance and seed.
func (s *Study) programOutcomes(ctx context.Context) (outcomes []outcome, fromStart chart.Series, _ error) {
	runs, err := s.db.ProgramRuns(s.run.ID).All(ctx)
	runs = slices.DeleteFunc(runs, func(r program.Run) bool { return r.Closing != "" || r.Rejected })
	slices.SortStableFunc(runs, func(a, b program.Run) int { return a.Configuration - b.Configuration })
	slots := map[string][]program.Run{}
	for _, r := range runs {
		slots[fmt.Sprint(r.Instance, r.Seed)] = append(slots[fmt.Sprint(r.Instance, r.Seed)], r)
	}
	for i, r := range runs {
		slot := fmt.Sprint(r.Instance, r.Seed)
		if first := slots[slot][0]; first.Configuration == 1 && r.Configuration > 1 {
			fromStart.Add(float64(i+1), proposer.Relative(r.Cost, first.Cost))
		}
		byCost := slices.SortedFunc(slices.Values(slots[slot]), func(a, b program.Run) int { return cmp.Compare(a.Cost, b.Cost) })
		outcomes = append(outcomes, outcome{r.Params, proposer.Relative(r.Cost, byCost[len(byCost)/2].Cost), slot})
	}
	return outcomes, fromStart, err
}

func (s *Study) programLearning(ctx context.Context) (chart.Chart, error) {
	_, runs, err := s.programOutcomes(ctx)
	typical, size := chart.Series{Name: "median run"}, max(runs.Len()/10, 5)
	for from := 0; from+size <= runs.Len(); from += size {
		typical.Add(runs.X[from+size-1], slices.Sorted(slices.Values(runs.Y[from : from+size]))[size/2])
	}
	return chart.XY{XLabel: "runs", YLabel: "% above the first configuration", Series: []chart.Series{typical}, Level: chart.Series{Name: "first", Y: []float64{0}}}.Chart(), err
}

// influences works from up to 1,500 trials, evenly spread over the run.
func (s *Study) influences(ctx context.Context, budget int) ([]influence, error) {
	return recall(s.memo, fmt.Sprint("influences ", s.run.ID, budget, s.stage()), func() ([]influence, error) {
		if s.run.Listed > 0 {
			outcomes, _, err := s.programOutcomes(ctx)
			return influences(outcomes), err
		}
		trials, err := s.db.Trials(s.run.ID).Spread(ctx, budget, 1500)
		var outcomes []outcome
		for _, trial := range trials {
			outcomes = append(outcomes, outcome{trial.Params, trial.Value, trial.Niche})
		}
		return influences(outcomes), err
	})
}

func (s *Study) importance(ctx context.Context, budget int) (chart.Chart, error) {
	found, err := s.influences(ctx, budget)
	var bars []chart.Effect
	for _, f := range found[:min(len(found), 12)] {
		bars = append(bars, chart.Effect{Name: f.slice.Label, Mean: 100 * f.share, High: 100 * f.share})
	}
	return chart.Forest("% of the variance of the values that it explains", bars, 0), err
}

func (s *Study) slicePanels(ctx context.Context, budget, limit int) (chart.Chart, error) {
	found, err := s.influences(ctx, budget)
	var panels []chart.Panel
	for _, f := range found {
		if len(panels) < limit && len(f.slice.Points) > 0 {
			f.slice.Label += fmt.Sprintf(" (%.1f %%)", 100*f.share)
			panels = append(panels, f.slice)
		}
	}
	return chart.Panels("effect on the value", panels), err
}
