package studies

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// Subject is what a study tunes, and on what: Projects or a Program.
type Subject interface {
	// Settle returns the settings that count for it, with their defaults, and checks them.
	Settle(tuner.Settings) (tuner.Settings, error)
	// Describe says what it is, in a few words.
	Describe(tuner.Settings) string
	// Size is the number of its instances.
	Size() int
	// Redefines tells whether a stored tuning's configurations mean something else to it.
	Redefines(stored store.Run) bool
	// HasNews tells whether it has instances that the study has not been tuned on.
	HasNews(ctx context.Context, db *store.Store, latest store.Run) (bool, error)

	// identity is what a tuning's row holds of it.
	identity() identity
	// change says how it differs from a stored tuning's, or is empty.
	change(ctx context.Context, db *store.Store, stored store.Run) (string, error)
	// create stores a new tuning of it.
	create(ctx context.Context, db *store.Store, tuning *store.Run) error
	// attach makes it a study's target.
	attach(r Runner, tuning store.Run, study *tuner.Study) error
}

type identity struct{ allowance, build string }

// Projects is the sampler on some projects, which the database keeps.
type Projects struct {
	Instances []*instance.Instance
	Bounds    instance.Bounds
}

// Settle implements Subject.
func (p *Projects) Settle(settings tuner.Settings) (tuner.Settings, error) {
	return settings.Normalised()
}

// Describe implements Subject.
func (p *Projects) Describe(settings tuner.Settings) string {
	return fmt.Sprintf("%d instances, in space %s at budgets %s", p.Size(), settings.Space, inWords(settings.Budgets))
}

// Size implements Subject.
func (p *Projects) Size() int { return len(p.Instances) }

// Redefines implements Subject. The sampler's space is among the settings.
func (p *Projects) Redefines(store.Run) bool { return false }

// HasNews implements Subject.
func (p *Projects) HasNews(ctx context.Context, db *store.Store, latest store.Run) (bool, error) {
	members, err := db.Members(ctx, latest.Name, 0)
	used := map[string]bool{}
	for _, member := range members {
		used[member.Hash] = true
	}
	return slices.ContainsFunc(p.Instances, func(in *instance.Instance) bool { return !used[in.Hash()] }), err
}

func (p *Projects) identity() identity { return identity{} }

func (p *Projects) change(ctx context.Context, db *store.Store, stored store.Run) (string, error) {
	if stored.Data == tuner.Fingerprint(p.Instances) {
		return "", nil
	}
	members, err := db.Members(ctx, stored.Name, stored.Run)
	present, kept := map[string]bool{}, 0
	for _, in := range p.Instances {
		present[in.Hash()] = true
	}
	for _, member := range members {
		if present[member.Hash] {
			kept++
		}
	}
	return fmt.Sprintf("instances: %d are new, and %d of the earlier %d are gone", len(present)-kept, len(members)-kept, len(members)), err
}

func (p *Projects) create(ctx context.Context, db *store.Store, tuning *store.Run) error {
	if err := tuning.Settings.CheckInstances(p.Instances); err != nil {
		return err
	}
	return db.CreateRun(ctx, tuning, p.Instances)
}

func (p *Projects) attach(r Runner, _ store.Run, study *tuner.Study) error {
	study.Instances = p.Instances
	study.Bounds = p.Bounds
	study.Evaluator = r.Evaluator(p.Instances)
	return nil
}

// Program is a user's program or function, whose instances stay outside the database.
type Program struct {
	*program.Task
	// Execute, if set, makes its runs in place of the runner's executor.
	Execute program.Executor
	// Build then identifies the code behind it.
	Build string
}

// Settle implements Subject.
func (p *Program) Settle(settings tuner.Settings) (tuner.Settings, error) {
	return settings.For(program.Source{Task: p.Task})
}

// Describe implements Subject.
func (p *Program) Describe(tuner.Settings) string {
	return fmt.Sprintf("%d instances, with %d parameters", p.Size(), len(p.Dimensions()))
}

// Size implements Subject.
func (p *Program) Size() int { return len(p.Instances) }

// Redefines implements Subject.
func (p *Program) Redefines(stored store.Run) bool {
	return !strings.HasPrefix(stored.Data, p.Fingerprint())
}

// HasNews implements Subject.
func (p *Program) HasNews(_ context.Context, _ *store.Store, latest store.Run) (bool, error) {
	return !p.HasData(latest.Data), nil
}

func (p *Program) identity() identity {
	return identity{p.Allowance().String(), cmp.Or(p.Build, p.Task.Build())}
}

func (p *Program) change(_ context.Context, _ *store.Store, stored store.Run) (string, error) { //nolint:unparam // Subject has it so
	if p.HasData(stored.Data) {
		return "", nil
	}
	return "the parameters, instances or features are others", nil
}

func (p *Program) create(ctx context.Context, db *store.Store, tuning *store.Run) error {
	tuning.Data = p.Data()
	tuning.Listed = p.Size()
	return db.CreateRun(ctx, tuning, nil)
}

func (p *Program) attach(r Runner, tuning store.Run, study *tuner.Study) (err error) {
	source := program.Source{Task: p.Task, Execute: p.Execute, Tuning: fmt.Sprint(tuning.ID, "-", tuning.CreatedAt.Unix())}
	if source.Execute == nil {
		source.Execute, err = r.Executor(p.Scenario)
	}
	study.Target = source
	return err
}
