package studies

import (
	"context"
	"fmt"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// Normalised returns the request's settings with their defaults, and checks them. Of a
// program's study, only the seed, the width and the number of classes count.
func (r Request) Normalised() (tuner.Settings, error) {
	if r.Task == nil {
		return r.Settings.Normalised()
	}
	settings, err := tuner.Settings{Seed: r.Settings.Seed, Width: r.Settings.Width, MaxClasses: r.Settings.MaxClasses, Budgets: []int{1}}.Normalised()
	settings.Space = policy.ProgramSpace
	return settings, err
}

func (r Runner) tuneProgram(ctx context.Context, run store.Run, task *program.Task, like tuner.Study) (*policy.Policy, tuner.Verdict, error) {
	execute, err := r.Executor(task.Scenario)
	if err != nil {
		return nil, tuner.Verdict{}, err
	}
	study := program.Study{
		ID: fmt.Sprint(run.ID, "-", run.CreatedAt.Unix()), Name: like.Name, Task: task, Settings: like.Settings, Previous: like.Previous, Trials: like.Trials, Time: like.Time, Finish: like.Finish,
		Execute: execute, Runs: patientRuns{r.Store.ProgramRuns(run.ID)}, Storage: like.Storage, Progress: like.Progress, Warn: like.Warn,
	}
	return study.Tune(ctx)
}
