package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tools/programs/algorithms"
	"github.com/rcptune/rcptune/tuner"
)

func tunerNamed(name string) tunerFunc {
	switch {
	case peers[name] != nil:
		return peers[name]
	case name == "half":
		return func(ctx context.Context, c contest) (choice, error) {
			c.runs /= 2
			return c.tune(ctx, search.Auto, false)
		}
	case name == "features":
		return func(ctx context.Context, c contest) (choice, error) { return c.tune(ctx, search.Auto, true) }
	case slices.Contains(search.Proposers(), name):
		return func(ctx context.Context, c contest) (choice, error) { return c.tune(ctx, name, false) }
	}
	return func(ctx context.Context, c contest) (choice, error) { return c.tuneWith(ctx, name) }
}

// tune runs today's study in this process, on the same scenario as a user would give it.
func (c contest) tune(ctx context.Context, proposer string, withFeatures bool) (choice, error) {
	s := *c.space
	s.MaxRuns = c.runs
	numbers := map[string]int{}
	features := make([]map[string]float64, len(s.Instances))
	for i, in := range s.Instances {
		numbers[in.Key] = i
		if withFeatures {
			features[i] = c.features(i)
		}
	}
	execute := func(ctx context.Context, call program.Call) (program.Result, error) {
		cost, err := c.run(ctx, call.Params, numbers[call.Instance], call.Seed)
		return program.Result{Cost: cost}, err
	}
	learned, err := tuner.Study{
		Settings: tuner.Settings{Seed: uint64(c.seed), Proposer: proposer},
		Target:   program.Source{Task: program.OfFunction(&s, features), Execute: execute},
	}.Run(ctx)
	return c.choiceOf(learned), err
}

func (c contest) choiceOf(p *policy.Policy) choice {
	return func(instance int) space.Params {
		class, _ := p.Classify(c.features(instance)) // it was tuned on these features
		return class.Params
	}
}

// tuneWith runs another build of rcptune, which calls this tool as its runner.
func (c contest) tuneWith(ctx context.Context, binary string) (choice, error) {
	folder, err := os.MkdirTemp(c.folder, "study")
	if err != nil {
		return nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	keys := fmt.Sprintf("maxExperiments = %d\nseed = %d\ntargetRunner = %q\ntargetCmdline = '%s %s {instance} {seed} {targetRunnerArgs}'\n"+
		"parameterFile = '../parameters.txt'\nconfigurationsFile = '../default.txt'\ntrainInstancesFile = '../list.txt'\n",
		c.runs, c.seed, self, runnerMode, c.name)
	if err := os.WriteFile(filepath.Join(folder, "scenario.txt"), []byte(keys), 0o644); err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, binary, "tune", "--scenario=scenario.txt")
	cmd.Dir = folder
	if output, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, output)
	}
	learned, err := policy.Read(filepath.Join(folder, "policy.json"))
	return c.choiceOf(learned), err
}

// runnerMode, as the first argument, makes this tool the runner of a built-in algorithm.
const runnerMode = "run"

// runOnce takes an algorithm's name, an instance, a seed, and --name=value for each parameter.
func runOnce(args []string) error {
	at := slices.IndexFunc(algorithms.All(), func(a algorithms.Algorithm) bool { return len(args) >= 3 && a.Name == args[0] })
	if at < 0 {
		return fmt.Errorf("%s takes a built-in algorithm, an instance and a seed", runnerMode)
	}
	instance, errInstance := strconv.Atoi(args[1])
	seed, errSeed := strconv.Atoi(args[2])
	params := space.Params{}
	for _, arg := range args[3:] {
		name, value, _ := strings.Cut(strings.TrimPrefix(arg, "--"), "=")
		params[name] = value
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			params[name] = number
		}
	}
	fmt.Println(algorithms.All()[at].Instance(instance).Run(params, seed))
	return errors.Join(errInstance, errSeed)
}
