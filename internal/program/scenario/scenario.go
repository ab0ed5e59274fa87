// Package scenario reads the files with which irace describes a tuning, in the forms
// that the user guides of its versions 3.5 and 4 give.
package scenario

import (
	"errors"
	"fmt"
	"time"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Scenario says how to run a program, on what, and how often.
type Scenario struct {
	Source Source
	*Space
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
	Bounds        Bounds

	// Files are the files and folders that it was read from.
	Files []string
	// Notes tell of what was read but is not used as it stands.
	Notes []string

	command
}

// LeastRuns is the smallest tuning budget that a study can do anything with.
const LeastRuns = 6

// Load reads a scenario and every file that it names. It runs nothing.
func Load(source Source) (*Scenario, error) {
	k, err := readKeys(source)
	if err != nil {
		return nil, err
	}
	s := &Scenario{
		Source:        source,
		MaxRuns:       int(k.number("maxExperiments", 0)),
		MaxTime:       k.seconds("maxTime"),
		Seed:          uint64(k.number("seed", 0)),
		Parallel:      int(k.number("parallel", 0)),
		Deterministic: k.number("deterministic", 0) != 0,
		Retries:       int(k.number("targetRunnerRetries", 0)),
		Timeout:       k.seconds("targetRunnerTimeout"),
		Folder:        k.path("execDir", "."),
		Bounds:        boundsOf(k),
		Notes:         k.notes(),
		command:       commandOf(k),
	}
	s.addFiles(source.File)
	if s.MaxRuns == 0 && s.MaxTime == 0 {
		k.fault("maxExperiments", "give a positive maxExperiments or maxTime")
	}
	if s.MaxRuns > 0 && s.MaxRuns < LeastRuns {
		k.fault("maxExperiments", "a study needs at least %d runs", LeastRuns)
	}
	for _, step := range []func(*keys) error{s.readParameters, s.readInstances, s.rehearse} {
		if err := errors.Join(k.faults...); err != nil {
			return nil, err
		}
		if err := step(k); err != nil {
			return nil, err
		}
	}
	return s, errors.Join(k.faults...)
}

func (s *Scenario) readParameters(k *keys) (err error) {
	parameterFile := k.path("parameterFile", "parameters.txt")
	forbiddenFile := k.path("forbiddenFile", "")
	configurationsFile := k.path("configurationsFile", "")
	s.addFiles(parameterFile, forbiddenFile, configurationsFile)
	if s.Space, err = readSpace(parameterFile, forbiddenFile, int(k.number("digits", defaultDigits)), k.has("digits")); err != nil {
		return err
	}
	s.Notes = append(s.Notes, s.notes...)
	if s.defaults != nil {
		if err := s.AddInitial(s.defaults); err != nil {
			return fmt.Errorf("%s: the defaults: %w", parameterFile, err)
		}
	}
	if configurationsFile == "" {
		return nil
	}
	return s.readConfigurations(configurationsFile)
}

func (s *Scenario) addFiles(paths ...string) {
	for _, path := range paths {
		if path != "" {
			s.Files = append(s.Files, path)
		}
	}
}
