package program

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

// Study is one tuning of a task.
type Study struct {
	Name string
	// ID tells this tuning from every other on its database.
	ID string
	*Task
	Settings tuner.Settings
	// Previous, if set and made for the same scenario, stays wherever nothing proves better.
	Previous *policy.Policy
	// Trials, Time and Finish can end the search before the scenario's allowance does.
	Trials int
	Time   time.Duration
	Finish bool

	Execute  Executor
	Runs     Runs
	Storage  tuner.Storage
	Progress func(tuner.Progress) // optional
	Warn     func(message string) // optional
}

// Allowance describes the scenario's limits.
func (t *Task) Allowance() string { return fmt.Sprintf("%d runs, %v", t.MaxRuns, t.MaxTime) }

func (s *Study) limits() string { return fmt.Sprint(s.Allowance(), ", ", s.Trials, ", ", s.Time) }

// Tune returns the policy, and whether it has changed what the study began with.
func (s *Study) Tune(ctx context.Context) (*policy.Policy, tuner.Verdict, error) {
	engine, incumbent, err := s.prepare(ctx)
	if err == nil {
		err = engine.Explore(ctx)
	}
	if err != nil {
		return nil, tuner.Verdict{}, err
	}
	tree, gains, err := engine.Choose(ctx)
	if err != nil {
		return nil, tuner.Verdict{}, err
	}
	learned, verdict := s.assemble(engine.Instances, tree, incumbent), tuner.Verdict{}
	if len(gains) > 1 {
		verdict = tuner.Verdict{Better: true, Instances: len(gains), Gain: new(estimate(gains))}
	}
	return learned, verdict, s.score(ctx, engine, learned)
}

func (s *Study) prepare(ctx context.Context) (engine *search.Scarce, incumbent *policy.Policy, _ error) {
	stored, err := s.Runs.All(ctx)
	if err != nil {
		return nil, nil, err
	}
	l := &ledger{Study: s, fingerprint: s.Fingerprint()}
	l.restore(stored)
	engine = &search.Scarce{
		Program: l, Instances: s.roles(), Features: s.FeatureNames(), Starts: slices.Clone(s.Initial), Deterministic: s.Deterministic,
		Seed: s.Settings.Seed, Width: s.Settings.Width, MaxClasses: s.Settings.MaxClasses,
		Allowance: 1, Trials: s.Trials, Time: s.Time, Finish: s.Finish, Storage: searchStorage{s.Storage},
	}
	if s.Progress != nil {
		engine.Progress = func(p search.Progress) { s.Progress(tuner.Progress(p)) }
	}
	// The closing races before an extension count towards the total too.
	for _, run := range stored {
		if run.Closing != "" && run.Closing != s.limits() {
			engine.Allowance -= s.share(run.Result)
		}
	}
	if len(s.Initial) > 0 {
		incumbent = s.single(s.Initial[0])
	} else if engine.Starts = s.middle(); engine.Starts == nil {
		return nil, nil, errors.New("every configuration that was drawn is forbidden")
	}
	if s.Previous = s.usable(s.Previous); s.Previous != nil {
		incumbent = s.Previous
		for _, class := range incumbent.Classes {
			engine.Starts = search.Distinct(append(engine.Starts, class.Params))
		}
	}
	if incumbent != nil {
		engine.Incumbent = choiceOf(incumbent)
	}
	return engine, incumbent, nil
}

// middle returns the allowed configuration that stands in for a missing default: the
// middle of every range with the first of every choice, or else a random one.
func (s *Study) middle() []space.Params {
	dimensions, rng := s.Dimensions(), rand.New(rand.NewPCG(s.Settings.Seed, 0))
	point := make(space.Point, len(dimensions))
	for i, d := range dimensions {
		if d.Choices == nil {
			point[i] = 0.5
		}
	}
	for range 10_000 {
		if params, allowed := s.Resolve(dimensions.Params(point)); allowed {
			return []space.Params{params}
		}
		point = dimensions.Random(rng)
	}
	return nil
}

// usable returns a policy if the scenario still allows its classes, and has its features.
func (s *Study) usable(p *policy.Policy) *policy.Policy {
	if p == nil || !p.IsForProgram() ||
		slices.ContainsFunc(p.Features, func(name string) bool { return !slices.Contains(s.FeatureNames(), name) }) ||
		slices.ContainsFunc(p.Classes, func(c policy.Class) bool { return s.Check(c.Params) != nil }) {
		return nil
	}
	return p
}

func choiceOf(p *policy.Policy) search.Choice {
	return func(in *search.Instance) space.Params {
		class, _ := p.Classify(in.Features) // the study has all its features
		return class.Params
	}
}

func (s *Study) score(ctx context.Context, engine *search.Scarce, learned *policy.Policy) error {
	record := learned.Provenance
	names, choices := []string{"tuned"}, []search.Choice{choiceOf(learned)}
	if len(s.Initial) > 0 {
		names, choices = append(names, policy.DefaultClass), append(choices, choiceOf(s.single(s.Initial[0])))
	}
	if s.Previous != nil {
		names, choices = append(names, "previous"), append(choices, choiceOf(s.Previous))
	}
	scores, err := engine.Score(ctx, choices...)
	for i, score := range scores {
		if len(score.Costs) < 2 {
			break
		}
		row := policy.Score{Budget: 1, Method: names[i], Instances: len(score.Costs), Seeds: score.Seeds}
		finite := slices.DeleteFunc(slices.Clone(score.Costs), func(cost float64) bool { return math.IsInf(cost, 1) })
		if row.Rejected = len(score.Costs) - len(finite); len(finite) > 1 {
			row.Deviation = estimate(finite)
		}
		if i > 0 {
			row.Gain = new(estimate(score.Gains))
		}
		record.HeldOut = append(record.HeldOut, row)
	}
	trials, runs := engine.Done()
	record.Trials, record.Schedules = trials, int64(runs)
	return err
}

func estimate(values []float64) policy.Estimate {
	sample := stats.Of(values)
	low, high := sample.Interval(stats.Level)
	return policy.Estimate{Mean: sample.Mean, Low: low, High: high}
}
