package tuner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Function is a cost function to tune, in place of the sampler.
type Function struct {
	// Cost makes one run. An error counts against the configuration if it comes again. A cost of +Inf rejects it.
	Cost       func(context.Context, Call) (float64, error) `json:"-"`
	Parameters []Parameter                                  `json:"parameters"`
	Instances  []FunctionInstance                           `json:"instances"`
	// Default is what would be used without tuning. It is optional, but no gain is scored without it.
	Default map[string]any `json:"default"`
	// Runs is how often Cost may be called in all, and Workers how often at once (default 1).
	Runs    int `json:"runs"`
	Workers int `json:"workers"`
	// Deterministic says that the seed changes nothing.
	Deterministic bool `json:"deterministic"`
	// Bound, if positive, says that the cost is a running time, which need not go beyond it. A run
	// that reaches it costs Penalty (default 1) times as much. The search gives most runs a smaller one.
	Bound   float64 `json:"bound"`
	Penalty float64 `json:"penalty"`
}

// Parameter is a real number, an integer, or with Choices one of those.
type Parameter struct {
	Name    string   `json:"name"`
	Low     float64  `json:"low"`
	High    float64  `json:"high"`
	Integer bool     `json:"integer"`
	Log     bool     `json:"log"`
	Choices []string `json:"choices"`
	// When makes it active only where each named parameter has one of the listed choices.
	When map[string][]string `json:"when"`
}

// FunctionInstance names something that a Function works on.
type FunctionInstance struct {
	Name string `json:"name"`
	// Content, such as a hash, lets a stored study notice that the name now means something else.
	Content string `json:"content"`
	// Features are what classes may be split by. All instances must have the same ones.
	// NaN stands for a gap, which counts as lower than any value.
	Features map[string]float64 `json:"features"`
	// Test sets it aside for the score. If none is, the study chooses.
	Test bool `json:"test"`
}

// Call asks a Function for one run.
type Call struct {
	// Params has a float64 or a string for each active parameter.
	Params   map[string]any `json:"params"`
	Instance string         `json:"instance"`
	Seed     int            `json:"seed"`
	// Bound is when the run should give up and return that, or 0 if the Function has none.
	Bound float64 `json:"bound"`
}

// Study returns a study of the function.
func (f Function) Study(settings Settings) (Study, error) {
	s, err := f.scenario()
	if err != nil {
		return Study{}, err
	}
	features, err := f.features()
	if err != nil {
		return Study{}, err
	}
	task := program.OfFunction(s, features)
	settings.Width = cmp.Or(settings.Width, task.Width())
	return Study{Settings: settings, Target: program.Source{Task: task, Execute: f.executor(s).Limited(s.Parallel)}}, nil
}

func (f Function) scenario() (s *scenario.Scenario, err error) {
	switch {
	case f.Cost == nil:
		return nil, errors.New("there is no cost function")
	case len(f.Instances) == 0:
		return nil, errors.New("there are no instances")
	case f.Runs < scenario.LeastRuns:
		return nil, fmt.Errorf("a study needs at least %d runs", scenario.LeastRuns)
	case f.Bound < 0 || f.Penalty != 0 && (f.Penalty < 1 || f.Bound == 0):
		return nil, errors.New("a bound must be positive, and a penalty needs a bound and must be at least 1")
	}
	s = &scenario.Scenario{MaxRuns: f.Runs, Parallel: max(f.Workers, 1), Deterministic: f.Deterministic}
	if f.Bound > 0 {
		const boundDigits = 6 // a function's runs may take only milliseconds
		s.Bounds = scenario.Bounds{Max: f.Bound, Penalty: max(f.Penalty, 1), Capping: true, Digits: boundDigits}
	}
	var definitions []scenario.Definition
	for _, p := range f.Parameters {
		d := space.Dimension{Name: p.Name, Low: p.Low, High: p.High, Integer: p.Integer, Log: p.Log, Choices: p.Choices}
		definitions = append(definitions, scenario.Definition{Dimension: d, When: p.When})
	}
	if s.Space, err = scenario.Define(definitions); err != nil {
		return nil, err
	}
	for i, in := range f.Instances {
		content := program.ContentOf(in.Name, in.Content)
		s.Instances = append(s.Instances, scenario.Instance{Name: in.Name, ID: fmt.Sprint(i + 1), Content: content, Test: in.Test})
	}
	scenario.GiveKeys(s.Instances)
	if f.Default == nil {
		return s, nil
	}
	if err := s.AddInitial(numbersAsFloats(f.Default)); err != nil {
		return nil, fmt.Errorf("the default: %w", err)
	}
	s.Default = s.Initial[0]
	return s, nil
}

func numbersAsFloats(values map[string]any) space.Params {
	params := maps.Clone(values)
	for name, value := range params {
		if whole, isInt := value.(int); isInt {
			params[name] = float64(whole)
		}
	}
	return params
}

func (f Function) features() (all []map[string]float64, _ error) {
	names := slices.Sorted(maps.Keys(f.Instances[0].Features))
	listed := map[string]bool{}
	for _, in := range f.Instances {
		if listed[in.Name] {
			return nil, fmt.Errorf("two instances are called %q", in.Name)
		}
		listed[in.Name] = true
		if own := slices.Sorted(maps.Keys(in.Features)); !slices.Equal(own, names) {
			return nil, fmt.Errorf("instance %s has the features %q, and the first has %q", in.Name, own, names)
		}
		values := maps.Clone(in.Features)
		for name, value := range in.Features {
			if math.IsInf(value, 0) {
				return nil, fmt.Errorf("instance %s: its feature %s is %v", in.Name, name, value)
			} else if math.IsNaN(value) {
				values[name] = program.Gap
			}
		}
		all = append(all, values)
	}
	return all, nil
}

func (f Function) executor(s *scenario.Scenario) program.Executor {
	names := map[string]string{}
	for _, in := range s.Instances {
		names[in.Key] = in.Name
	}
	return func(ctx context.Context, c program.Call) (program.Result, error) {
		began := time.Now()
		cost, err := f.Cost(ctx, Call{maps.Clone(c.Params), names[c.Instance], c.Seed, c.Bound})
		took := time.Since(began).Seconds()
		result := program.Result{Seconds: took, Wall: took, Rejected: true}
		switch {
		case err != nil:
			result.Failure = err.Error()
		case math.IsNaN(cost) || math.IsInf(cost, -1):
			result.Failure = fmt.Sprint("the function returned ", cost)
		case !math.IsInf(cost, 1):
			result.Cost = cost
			result.Rejected = false
		}
		return result, ctx.Err()
	}
}
