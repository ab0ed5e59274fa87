// Package tuner learns a policy from a set of instances.
//
// It searches plans with Goptuna's TPE, races each against the best so far,
// re-races the finalists on fresh seeds, grows a tree of classes over them, and
// scores the result on instances that none of this has seen.
package tuner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
)

// Settings determine every trial of a study, with its instances and its starting
// policy. They must stay the same when it resumes.
type Settings struct {
	Space   string `json:"space"` // paper, justified or full (the default)
	Budgets []int  `json:"budgets"`
	Seed    uint64 `json:"seed"`
	// Width is the number of trials in flight; 4 by default. Each is proposed
	// without the results of the Width−1 before it, however many workers there are.
	Width int `json:"width"`
	// MaxClasses bounds the classes of each budget; 8 by default.
	MaxClasses int `json:"max_classes"`
}

// Normalised fills in the defaults, sorts the budgets, and checks the result.
func (s Settings) Normalised() (Settings, error) {
	s.Space, s.Width, s.MaxClasses = cmp.Or(s.Space, planspace.Full), cmp.Or(s.Width, 4), cmp.Or(s.MaxClasses, 8)
	if s.Budgets = slices.Compact(slices.Sorted(slices.Values(s.Budgets))); len(s.Budgets) == 0 {
		s.Budgets = []int{100, 1000}
	}
	_, err := planspace.Named(s.Space)
	switch {
	case s.Budgets[0] < 1 || slices.Max(s.Budgets) > 1e8 || len(s.Budgets) > 32:
		err = fmt.Errorf("budgets must be up to 32 numbers from 1 to 100000000, not %v", s.Budgets)
	case s.Width < 1 || s.Width > 1024:
		err = fmt.Errorf("the width must be from 1 to 1024, not %d", s.Width)
	case s.MaxClasses < 1 || s.MaxClasses > 32:
		err = fmt.Errorf("the number of classes must be from 1 to 32, not %d", s.MaxClasses)
	}
	return s, err
}

// Study is one run of the tuner.
type Study struct {
	Name string
	Settings
	Instances []*instance.Instance
	// Start, if set, is an earlier policy whose plans are tried first.
	Start *policy.Policy
	// Bounds only change what held-out scores are measured from: the optimum,
	// if it is known for every test instance.
	Bounds instance.Bounds

	// Trials and Time limit the study over all its resumptions. One must be
	// set. Time includes choosing and scoring the policy.
	Trials int
	Time   time.Duration

	Storage   Storage        // nil keeps no trials
	Evaluator Evaluator      // nil uses all cores of this machine
	Progress  func(Progress) // optional; calls never overlap
}

// Progress reports how far a study is.
type Progress struct {
	Phase  string        // "searching", "choosing" or "scoring"
	Trials int           // finished
	Done   float64       // from 0 to 1
	Left   time.Duration // an estimate; 0 until there is one
}

// tuning is the state of Study.Run.
type tuning struct {
	Study
	target target
	search *search.Search
}

// Run searches until a limit is reached, and returns the policy. With the same
// storage it resumes, and a study with a trial limit then ends as if it had
// never stopped.
func (s Study) Run(ctx context.Context) (*policy.Policy, error) {
	t, err := s.prepare()
	if err != nil {
		return nil, err
	}
	result, err := t.search.Run(ctx)
	if err != nil {
		return nil, err
	}
	learned := t.assemble(result)
	if err := t.score(ctx, learned, result); err != nil {
		return nil, err
	}
	return learned, nil
}

func (s Study) prepare() (*tuning, error) {
	var err error
	if s.Settings, err = s.Normalised(); err != nil {
		return nil, err
	}
	if s.Trials < 0 || s.Time < 0 || (s.Trials == 0 && s.Time == 0) {
		return nil, errors.New("a study needs a positive limit on trials or on time")
	}
	projects, err := newProjects(s.Instances)
	if err != nil {
		return nil, err
	}
	if err := CheckInstances(s.Instances); err != nil {
		return nil, err
	}
	if s.Evaluator == nil {
		s.Evaluator = NewLocal(s.Instances, 0)
	}
	plans, _ := planspace.Named(s.Space) // checked above
	t := &tuning{Study: s, target: target{sampler{projects, s.Evaluator, lowerBound}, plans, s.Start, s.Seed}}
	t.search = &search.Search{
		Target: t.target, Dimensions: plans.Dimensions, Instances: projects.roles, Features: policy.FeatureNames(), NicheFeatures: nicheFeatures,
		Budgets: s.Budgets, Seed: s.Seed, Width: s.Width, MaxClasses: s.MaxClasses, Trials: s.Trials, Time: s.Time,
		// The test runs cover the policy, two baselines, and up to six steps between.
		ScoringRuns: func(budget, searchRuns int) int { return 9 * t.testSize(budget, searchRuns) },
	}
	if s.Storage != nil {
		t.search.Storage = searchStorage{s.Storage}
	}
	if s.Progress != nil {
		t.search.Progress = func(p search.Progress) { s.Progress(Progress(p)) }
	}
	return t, nil
}
