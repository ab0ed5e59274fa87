package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/tuner"
)

// Beside the proposers' names, these stand for rcptune with one thing changed.
const (
	ownTuner     = "rcptune"
	withFeatures = "features"
	uncapped     = "uncapped"
)

// tune runs a study in this process, on the same scenario as a user would give it.
func (c contest) tune(ctx context.Context, name string) (choice, error) {
	variant, _, _ := strings.Cut(name, ":") // what follows tells the results of two builds apart
	settings := tuner.Settings{Seed: uint64(c.seed)}
	if slices.Contains(search.Proposers(), variant) {
		settings.Proposer = variant
	} else if !slices.Contains([]string{ownTuner, withFeatures, uncapped}, variant) {
		return nil, fmt.Errorf("there is no tuner %s", name)
	}
	s := *c.Scenario
	s.MaxRuns = c.runs
	if c.isTimed {
		s.MaxRuns = 0
		s.MaxTime = time.Duration(c.totalSeconds()) * time.Second
		s.Bounds = scenario.Bounds{Max: longestSeconds, Penalty: timeoutPenalty, Capping: variant != uncapped, Digits: boundDigits}
	}
	numbers := map[string]int{}
	features := make([]map[string]float64, len(s.Instances))
	for i, in := range s.Instances {
		numbers[in.Key] = i
		if variant == withFeatures {
			features[i] = c.features(i)
		}
	}
	execute := func(ctx context.Context, call program.Call) (program.Result, error) {
		cost, err := c.cost(ctx, call.Params, numbers[call.Instance], call.Seed, call.Bound)
		if c.isTimed {
			return program.Result{Cost: cost, Seconds: cost}, err
		}
		return program.Result{Cost: cost}, err
	}
	learned, err := tuner.Study{Settings: settings, Target: program.Source{Task: program.OfFunction(&s, features), Execute: execute}}.Run(ctx)
	return func(instance int) space.Params {
		class, _ := learned.Classify(c.features(instance)) // it was tuned on these features
		return class.Params
	}, err
}
