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
	"github.com/rcptune/rcptune/internal/space"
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
	s.Space, s.Width, s.MaxClasses = cmp.Or(s.Space, space.Full), cmp.Or(s.Width, 4), cmp.Or(s.MaxClasses, 8)
	if s.Budgets = slices.Compact(slices.Sorted(slices.Values(s.Budgets))); len(s.Budgets) == 0 {
		s.Budgets = []int{100, 1000}
	}
	_, err := space.Named(s.Space)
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

// Storage keeps the trials of one study.
type Storage interface {
	// Finished returns up to limit finished trials, by number, from number from on.
	Finished(ctx context.Context, from, limit int) ([]Trial, error)
	// Save adds a trial or replaces the one with its number. A finished trial
	// must be durable when Save returns. Calls may be concurrent.
	Save(ctx context.Context, trial Trial) error
}

// State says how far a trial came.
type State string

// The states. Complete and Pruned trials are finished. The tuner never saves
// Failed: it is for storages to mark a trial whose process ended under it.
const (
	Running  State = "running"
	Complete State = "complete"
	Pruned   State = "pruned"
	Failed   State = "failed"
)

// Trial is one plan's race against the best plan so far.
type Trial struct {
	Number int            `json:"number"`
	State  State          `json:"state"`
	Budget int            `json:"budget"`
	Niche  string         `json:"niche"` // the instances that it ran on
	Params map[string]any `json:"params"`
	// Value is the mean percentage above the lower bound: that of the best plan
	// so far, plus Difference. It compares only within a budget and niche.
	Value float64 `json:"value"`
	// Difference is the mean paired difference to that plan. Negative is better.
	Difference float64       `json:"difference"`
	Runs       int           `json:"runs"`
	Schedules  int64         `json:"schedules"`
	Elapsed    time.Duration `json:"elapsed_ns"` // of the study, when the trial finished
}

// tuning is the state of Study.Run.
type tuning struct {
	Study
	space    space.Space
	projects [roleCount][]*project
	searches []*search // by budget
	clock    clock
	trials   int
	built    int64
}

// Run searches until a limit is reached, and returns the policy. With the same
// storage it resumes, and a study with a trial limit then ends as if it had
// never stopped.
func (s Study) Run(ctx context.Context) (*policy.Policy, error) {
	t, err := s.prepare()
	if err != nil {
		return nil, err
	}
	for _, budget := range t.Budgets {
		search, err := t.newSearch(ctx, budget)
		if err != nil {
			return nil, err
		}
		t.searches = append(t.searches, search)
	}
	t.clock.workBegan = time.Now()
	if err := t.explore(ctx); err != nil {
		return nil, err
	}
	t.clock.searchEnded(t.closingWork(0))
	trees, err := t.choose(ctx)
	if err != nil {
		return nil, err
	}
	learned := t.assemble(trees)
	if err := t.score(ctx, learned); err != nil {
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
	t := &tuning{Study: s}
	t.clock.began = time.Now()
	t.space, _ = space.Named(s.Space) // checked above
	if t.projects, err = assignRoles(s.Instances); err != nil {
		return nil, err
	}
	if err := CheckInstances(s.Instances); err != nil {
		return nil, err
	}
	if t.Evaluator == nil {
		t.Evaluator = NewLocal(s.Instances, 0)
	}
	return t, nil
}
