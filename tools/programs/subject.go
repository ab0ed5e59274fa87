package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/tools/programs/algorithms"
)

// The tuners get the first instances of a built-in algorithm, and are judged on the others.
const (
	givenInstances  = 60
	unseenInstances = 200
)

// subject is a program that tuners compete on. Its instances are numbered from 0.
type subject struct {
	name          string
	space         *scenario.Scenario // only its parameters and its default count
	folder        string             // with parameters.txt and default.txt
	given, unseen int
	features      func(instance int) map[string]float64
	run           func(ctx context.Context, params space.Params, instance, seed int) (float64, error)
}

func builtIn(a algorithms.Algorithm, scratch string) (*subject, error) {
	var instances []algorithms.Instance
	for number := range givenInstances + unseenInstances {
		instances = append(instances, a.Instance(number))
	}
	s := &subject{name: a.Name, folder: filepath.Join(scratch, a.Name), given: givenInstances, unseen: unseenInstances}
	s.features = func(instance int) map[string]float64 { return instances[instance].Features }
	s.run = func(_ context.Context, params space.Params, instance, seed int) (float64, error) {
		return instances[instance].Run(params, seed), nil
	}
	return s, s.describe(a.Parameters, a.Default)
}

// outside reads a folder with parameters.txt, default.txt and target-runner, and the
// instances in its folders given and unseen.
func outside(folder, scratch string) (*subject, error) {
	given, _ := filepath.Glob(filepath.Join(folder, "given", "*")) // the patterns are valid
	unseen, _ := filepath.Glob(filepath.Join(folder, "unseen", "*"))
	if len(given) == 0 || len(unseen) == 0 {
		return nil, fmt.Errorf("%s needs instances in the folders given and unseen", folder)
	}
	files := slices.Concat(given, unseen)
	name := filepath.Base(folder)
	s := &subject{name: name, folder: filepath.Join(scratch, name), given: len(given), unseen: len(unseen)}
	s.features = func(int) map[string]float64 { return nil }
	s.run = func(ctx context.Context, params space.Params, instance, seed int) (float64, error) {
		args := append([]string{"1", "1", strconv.Itoa(seed), files[instance]}, s.space.Args(params)...)
		output, err := exec.CommandContext(ctx, filepath.Join(folder, "target-runner"), args...).Output()
		if err != nil {
			return 0, err
		}
		return strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
	}
	parameters, err := os.ReadFile(filepath.Join(folder, "parameters.txt"))
	if err != nil {
		return nil, err
	}
	defaults, err := os.ReadFile(filepath.Join(folder, "default.txt"))
	if err != nil {
		return nil, err
	}
	return s, s.describe(string(parameters), string(defaults))
}

// describe writes the subject's scenario, and reads it back.
func (s *subject) describe(parameters, defaults string) (err error) {
	var list strings.Builder
	for instance := range s.given {
		fmt.Fprintln(&list, instance)
	}
	files := map[string]string{
		"parameters.txt": parameters, "default.txt": defaults, "list.txt": list.String(),
		"scenario.txt": "maxExperiments = 100\nconfigurationsFile = 'default.txt'\ntrainInstancesFile = 'list.txt'\n",
	}
	if err := os.MkdirAll(s.folder, 0o755); err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(s.folder, name), []byte(content), 0o644); err != nil {
			return err
		}
	}
	s.space, err = scenario.Load(scenario.Source{File: filepath.Join(s.folder, "scenario.txt")})
	return err
}

// choice gives an instance its configuration.
type choice func(instance int) space.Params

func always(params space.Params) choice { return func(int) space.Params { return params } }

// quality is the mean cost on the unseen instances, with the same seeds for every tuner.
func (s *subject) quality(ctx context.Context, chosen choice) (float64, error) {
	sum := 0.0
	for instance := s.given; instance < s.given+s.unseen; instance++ {
		cost, err := s.run(ctx, chosen(instance), instance, instance)
		if err != nil {
			return 0, err
		}
		sum += cost
	}
	return sum / float64(s.unseen), nil
}
