// Package scenario reads the files with which irace describes a tuning, in the forms
// of its versions 3.5 and 4.
package scenario

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Scenario says how to run a program, on what, and how often.
type Scenario struct {
	Path string
	Space
	// Initial are the configurations to begin with. The first is the user's default.
	Initial   []space.Params
	Instances []Instance

	MaxRuns       int
	MaxTime       time.Duration // as the runner reports it
	Seed          uint64        // 0 if the scenario has none
	Parallel      int
	Deterministic bool
	Retries       int
	Timeout       time.Duration
	Folder        string // in which the runner runs

	// Sources are the other files and folders that it was read from.
	Sources []string
	// Notes tell of what was read but is not used.
	Notes []string

	command []string // with placeholders
	runner  string
}

// leastRuns are those of the first configuration.
const leastRuns = 6

// Load reads a scenario and every file that it names. It runs nothing.
func Load(path string) (*Scenario, error) {
	keys, err := readKeys(path)
	if err != nil {
		return nil, err
	}
	s := &Scenario{
		Path: path, MaxRuns: int(keys.number("maxExperiments")), MaxTime: keys.seconds("maxTime"), Seed: uint64(keys.number("seed")),
		Parallel: int(keys.number("parallel")), Deterministic: keys.number("deterministic") != 0,
		Retries: int(keys.number("targetRunnerRetries")), Timeout: keys.seconds("targetRunnerTimeout"),
		Folder: keys.path("execDir", "."), runner: keys.path("targetRunner", "target-runner"), Notes: keys.notes(),
	}
	if s.MaxRuns == 0 && s.MaxTime == 0 {
		keys.fault("maxExperiments", "give a positive maxExperiments or maxTime")
	}
	if s.MaxRuns > 0 && s.MaxRuns < leastRuns {
		keys.fault("maxExperiments", "a study needs at least %d runs", leastRuns)
	}
	s.command = commandOf(keys, s.runner)
	digits := 4
	if _, given := keys.values["digits"]; given {
		digits = int(keys.number("digits"))
	}
	if err := errors.Join(keys.faults...); err != nil {
		return nil, err
	}
	if s.Space, err = readSpace(keys.path("parameterFile", "parameters.txt"), keys.path("forbiddenFile", ""), digits); err != nil {
		return nil, err
	}
	if file := keys.path("configurationsFile", ""); file != "" {
		if s.Initial, err = s.readConfigurations(file); err != nil {
			return nil, err
		}
	}
	s.Sources = slices.DeleteFunc([]string{keys.path("parameterFile", "parameters.txt"), keys.path("forbiddenFile", ""), keys.path("configurationsFile", "")},
		func(file string) bool { return file == "" })
	return s, s.readInstances(keys)
}

const defaultArguments = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"

// commandOf returns the command in the terms of version 4. In 3.5, the launcher's
// {targetRunnerArgs} stands for all the arguments.
func commandOf(keys *keys, runner string) []string {
	launcher, arguments := keys.text("targetRunnerLauncher"), cmp.Or(keys.text("targetCmdline"), defaultArguments)
	if launcher == "" {
		return append([]string{runner}, strings.Fields(arguments)...)
	} else if strings.ContainsRune(launcher, '/') {
		launcher = keys.path("targetRunnerLauncher", "")
	}
	if old := keys.text("targetRunnerLauncherArgs"); old != "" {
		arguments = strings.ReplaceAll(old, "{targetRunnerArgs}", arguments)
	} else if !strings.Contains(arguments, "{targetRunner}") {
		arguments = "{targetRunner} " + arguments
	}
	return append([]string{launcher}, strings.Fields(arguments)...)
}

// Command returns the program and its arguments for one run. No shell is involved.
func (s *Scenario) Command(configuration int, params space.Params, in Instance, seed int) []string {
	command := []string{s.command[0]}
	single := strings.NewReplacer("{configurationID}", strconv.Itoa(configuration), "{instanceID}", strconv.Itoa(in.Number),
		"{seed}", strconv.Itoa(seed), "{targetRunner}", s.runner, "{instance}", in.Args[0], "{bound}", "")
	for _, word := range s.command[1:] {
		if word == "{targetRunnerArgs}" {
			command = append(command, s.Args(params)...)
		} else if word != "{bound}" {
			command = append(command, single.Replace(word))
		}
		if strings.Contains(word, "{instance}") {
			command = append(command, in.Args[1:]...)
		}
	}
	return command
}

// CheckRunner tells why no run could start.
func (s *Scenario) CheckRunner() error {
	if info, err := os.Stat(s.Folder); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: execDir: %s is no folder", s.Path, s.Folder)
	}
	if _, err := exec.LookPath(s.command[0]); err != nil {
		return fmt.Errorf("%s: the target runner cannot be run: %w", s.Path, err)
	}
	return nil
}

// Fingerprint identifies what a configuration means. It holds no path, so that it is
// the same on every machine.
func (s *Scenario) Fingerprint() string {
	hash := sha256.New()
	fmt.Fprintln(hash, filepath.Base(s.runner), s.command[1:], s.Deterministic, s.source, s.Dimensions(), s.Initial)
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}
