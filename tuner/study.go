// Package tuner learns a policy from a set of instances.
//
// It starts from the shipped policy, and searches plans with an evolution strategy
// and a multivariate TPE. It grows a tree of classes over the finalists, lets each
// class replace the shipped plan only where validation instances show a gain, and
// scores the result on instances that none of this has seen.
package tuner

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
)

// Study is one run of the tuner.
type Study struct {
	Name string
	Settings
	Instances []*instance.Instance
	// Start, if set, is an earlier policy whose plans are tried first.
	Start *policy.Policy
	// Previous, if set, is the policy that the result will replace; Start stands
	// in for it otherwise. If a study of the same space made it from the shipped
	// policy, its classes stay wherever nothing proves better.
	Previous *policy.Policy
	// Bounds only change what held-out scores are measured from: the optimum,
	// if it is known for every test instance.
	Bounds instance.Bounds

	// Trials and Time limit the study over all its resumptions. One must be
	// set. Time includes choosing and scoring the policy.
	Trials int
	Time   time.Duration
	// Finish runs no new trial, but closes the study on the stored ones.
	Finish bool

	Storage   Storage              // nil keeps no trials
	Evaluator Evaluator            // nil uses all cores of this machine
	Progress  func(Progress)       // optional; calls never overlap
	Warn      func(message string) // optional; told of bounds that prove false
}

// Progress reports how far a study is.
type Progress struct {
	Phase  string        // "screening", "searching", "choosing" or "scoring"
	Trials int           // finished
	Done   float64       // from 0 to 1
	Left   time.Duration // an estimate; 0 until there is one
}

// tuning is the state of Study.Run.
type tuning struct {
	Study
	target  target
	search  *search.Search
	shipped *policy.Policy // of the study's space
	trees   []*tree        // of the target's incumbents
}

// Run searches until a limit is reached, and returns the policy. With the same
// storage it resumes, and a study with a trial limit then ends as if it had
// never stopped.
func (s Study) Run(ctx context.Context) (*policy.Policy, error) {
	learned, _, err := s.Tune(ctx)
	return learned, err
}

// Tune is Run, and also tells whether the study has changed the policy that it
// began with. The gain is on the validation instances of the changed classes.
// They were chosen for it, so only the policy's held-out scores are fit to publish.
func (s Study) Tune(ctx context.Context) (*policy.Policy, Verdict, error) {
	t, err := s.prepare()
	if err != nil {
		return nil, Verdict{}, err
	}
	result, err := t.search.Run(ctx)
	if err != nil {
		return nil, Verdict{}, err
	}
	learned := t.assemble(result)
	if err := t.score(ctx, learned, result); err != nil {
		return nil, Verdict{}, err
	}
	return learned, verdictOf(result), nil
}

func (s Study) prepare() (*tuning, error) {
	var err error
	if s.Settings, err = s.Normalised(); err != nil {
		return nil, err
	}
	if s.Trials < 0 || s.Time < 0 || (s.Trials == 0 && s.Time == 0 && !s.Finish) {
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
	plans, _ := s.plans() // checked above
	t := &tuning{Study: s, target: target{sampler: sampler{projects, s.Evaluator, lowerBound}, space: plans, seed: s.Seed}}
	if t.shipped, err = policy.Shipped(s.Space); err != nil {
		return nil, err
	}
	t.target.origins = slices.CompactFunc(slices.DeleteFunc([]*policy.Policy{s.Start, s.Previous}, func(p *policy.Policy) bool { return p == nil }), samePolicy)
	earlier := t.target.origins
	if !s.FromNothing {
		t.target.origins = append(t.target.origins, t.shipped)
	}
	t.trees = t.incumbents(earlier)
	for _, incumbent := range t.trees {
		t.target.incumbents = append(t.target.incumbents, incumbent.into(new(policy.Policy)))
	}
	t.search = &search.Search{
		Target: t.target, Instances: projects.roles, Features: projectFeatures, NicheFeatures: nicheFeatures,
		Budgets: s.Budgets, Seed: s.Seed, Width: s.Width, MaxClasses: s.MaxClasses, Trials: s.Trials, Time: s.Time, Finish: s.Finish,
		ScoringRuns: t.scoringRuns,
	}
	if s.Storage != nil {
		t.search.Storage = searchStorage{s.Storage}
	}
	if s.Progress != nil {
		t.search.Progress = func(p search.Progress) { s.Progress(Progress(p)) }
	}
	return t, nil
}
