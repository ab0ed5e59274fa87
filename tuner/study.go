// Package tuner learns a policy from a set of instances.
//
// A study takes its target, by default rcptune's own sampler, through one sequence of stages. It
// searches configurations on the training instances, races the best of them, gives each class
// of instances its winner, lets a class replace what was there only where the validation instances
// show a gain, and scores the result on test instances that none of this has seen.
package tuner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/sampler"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// Study is one tuning.
type Study struct {
	Name string
	Settings
	// Target, if set, is tuned in place of the sampler. It has its own instances, so
	// Instances, Bounds and Evaluator are not used.
	Target    Target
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

	// Trials and Time limit the study over all its resumptions. One must be set, unless
	// the target has a limit of its own. Time includes choosing and scoring the policy.
	Trials int
	Time   time.Duration
	// KeepGoing uses all the Time. Otherwise a study of the sampler with no limit on
	// trials ends once it has converged.
	KeepGoing bool
	// ScoreSeed, unless it is 0, takes the place of Seed in the scores, so that studies can share theirs.
	ScoreSeed uint64
	// Finish runs no new trial, but closes the study on the stored ones.
	Finish bool

	Storage   Storage              // nil keeps no trials
	Ledger    Ledger               // nil keeps no runs, so a resumed study makes some again
	Evaluator Evaluator            // nil uses all cores of this machine
	Progress  func(Progress)       // optional; calls never overlap
	Warn      func(message string) // optional; told of what a user should know at once
}

// Target is something other than the sampler that a study can tune.
type Target = target.Source

// Ledger keeps a study's runs: all of a function's or a program's, and the sampler's after its
// search. The package store has one.
type Ledger = search.Ledger

// Progress reports how far a study is.
type Progress struct {
	Phase  string        // "screening", "searching", "choosing" or "scoring"
	Trials int           // finished
	Done   float64       // from 0 to 1
	Left   time.Duration // an estimate; 0 until there is one
}

// tuning is the state of Study.Tune.
type tuning struct {
	Study
	target target.Target
	search *search.Study
}

// Run searches until a limit is reached, and returns the policy. With the same
// storage it resumes, and a study with a trial limit then ends as if it had
// never stopped.
func (s Study) Run(ctx context.Context) (*policy.Policy, error) {
	learned, _, err := s.Tune(ctx)
	return learned, err
}

// Tune is Run, and also tells whether the study has proved a gain over the policy that it
// began with. The gain is on the validation instances of the changed classes.
// They were chosen for it, so only the policy's held-out scores are fit to publish.
func (s Study) Tune(ctx context.Context) (*policy.Policy, Verdict, error) {
	t, err := s.prepare()
	if err != nil {
		return nil, Verdict{}, err
	}
	if doubt := t.doubt(); doubt != "" {
		t.Warn(doubt)
	}
	result, err := t.search.Run(ctx)
	if err != nil {
		return nil, Verdict{}, err
	}
	learned := t.assemble(result)
	if err := t.score(ctx, learned, result); err != nil {
		return nil, Verdict{}, err
	}
	t.count(learned.Provenance, result)
	return learned, verdictOf(result), nil
}

func (s Study) prepare() (t *tuning, err error) {
	if s.Warn == nil {
		s.Warn = func(string) {}
	}
	if s.Settings, err = s.For(s.Target); err != nil {
		return nil, err
	}
	if s.Target == nil {
		if s.Target, err = s.sampler(); err != nil {
			return nil, err
		}
	}
	t = &tuning{Study: s}
	if t.target, err = s.Target.Open(target.Setup{Seed: s.Seed, Budgets: s.Budgets, Time: s.Time, Start: s.Start, Previous: s.Previous, Warn: s.Warn}); err != nil {
		return nil, err
	}
	limits := search.Limits{Trials: s.Trials, Time: s.Time, Finish: s.Finish}
	isEndless := limits == search.Limits{} && t.target.Traits().Allowance == search.Allowance{}
	if s.Trials < 0 || s.Time < 0 || isEndless {
		return nil, errors.New("a study needs a positive limit on trials or on time")
	}
	t.search = &search.Study{
		Target: t.target, Budgets: s.Budgets, Seed: s.Seed, Proposer: s.Proposer, Width: s.Width, MaxClasses: s.MaxClasses,
		Limits: limits, KeepGoing: s.KeepGoing, ScoreSeed: s.ScoreSeed, ScoringRuns: t.scoringRuns, Ledger: s.Ledger,
	}
	if s.Storage != nil {
		t.search.Storage = searchStorage{s.Storage}
	}
	if s.Progress != nil {
		t.search.Progress = func(p search.Progress) { s.Progress(Progress(p)) }
	}
	return t, nil
}

func (s Study) sampler() (Target, error) {
	for _, in := range s.Instances {
		if err := in.Validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name, err)
		}
	}
	if err := s.CheckInstances(s.Instances); err != nil {
		return nil, err
	}
	if s.Evaluator == nil {
		s.Evaluator = NewLocal(s.Instances, 0)
	}
	plans, err := s.plans()
	return sampler.Source{
		Instances: s.Instances, Test: s.Test, Bounds: s.Bounds, Plans: plans,
		Restricted: len(s.Set)+len(s.Ranges) > 0, FromNothing: s.FromNothing, Solve: solverOf(s.Evaluator),
	}, err
}

// doubt says, before any run is spent, that the study cannot prove a gain, and what follows.
func (t *tuning) doubt() string {
	traits := t.target.Traits()
	if traits.CanProve() || t.target.Holders() == nil {
		return ""
	}
	outcome := "it will return the configuration that measures best, judged on these instances only"
	if traits.NeedsProof {
		outcome = "it will keep the policy that it begins with"
	}
	if judges := len(traits.Instances[search.Validation]); judges < search.LeastJudges {
		return fmt.Sprintf("with %d validation instances the study cannot prove a gain, so %s; it needs %d, which takes about %d instances in all",
			judges, outcome, search.LeastJudges, traits.InstancesForProof)
	}
	return fmt.Sprintf("with %d runs the study cannot prove a gain, so %s; it needs %d", traits.Allowance.Runs, outcome, search.LeastRuns)
}
