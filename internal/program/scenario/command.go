package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/program/shell"
	"github.com/rcptune/rcptune/internal/search/space"
)

// command is how the runner is called, in the terms of version 4.
type command struct {
	program   string // the launcher, or else the runner
	runner    string
	arguments string // with placeholders
}

const defaultArguments = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"

func commandOf(k *keys) command {
	c := command{runner: programPath(k, "targetRunner", "./target-runner"), arguments: cmp.Or(k.text("targetCmdline"), defaultArguments)}
	launcher := programPath(k, "targetRunnerLauncher", "")
	c.program = cmp.Or(launcher, c.runner)
	switch old := k.text("targetRunnerLauncherArgs"); {
	case launcher == "":
	case old != "":
		// In 3.5, {targetRunnerArgs} stands for all the arguments.
		c.arguments = strings.ReplaceAll(old, "{targetRunnerArgs}", c.arguments)
	case !strings.Contains(c.arguments, "{targetRunner}"):
		c.arguments = "{targetRunner} " + c.arguments
	}
	return c
}

// programPath looks for a bare name beside the scenario, and then on the PATH.
func programPath(k *keys, key, fallback string) string {
	path := k.path(key, fallback)
	name := k.text(key)
	if name == "" || name != filepath.Base(name) || exists(path) && !isFolder(path) {
		return path
	}
	if found, err := exec.LookPath(name); err == nil {
		return found
	}
	return path
}

// Run is what one call of the runner is told.
type Run struct {
	Configuration int
	Params        space.Params
	Instance      Instance
	Seed          int
	Bound         float64 // 0 for none
}

// Command returns the program and its arguments for one run. No shell is involved.
func (s *Scenario) Command(run Run) ([]string, error) {
	bound := ""
	if run.Bound > 0 {
		bound = rexpr.Text(run.Bound)
	}
	line := strings.NewReplacer(
		"{configurationID}", strconv.Itoa(run.Configuration),
		"{instanceID}", run.Instance.ID,
		"{seed}", strconv.Itoa(run.Seed),
		"{instance}", run.Instance.line,
		"{bound}", bound,
		"{targetRunner}", shell.Literal(s.runner),
		"{targetRunnerArgs}", s.line(run.Params),
	).Replace(s.arguments)
	words, err := shell.Split(line)
	return append([]string{s.program}, words...), err
}

var placeholder = regexp.MustCompile(`\{(configurationID|instanceID|seed|instance|bound|targetRunner|targetRunnerArgs)\}|\{[a-zA-Z]+\}`)

// rehearse builds many commands, so that a fault shows now and not during the night.
func (s *Scenario) rehearse(k *keys) error {
	template := "targetCmdline"
	if k.has("targetRunnerLauncherArgs") {
		template = "targetRunnerLauncherArgs"
	}
	for _, match := range placeholder.FindAllStringSubmatch(s.arguments, -1) {
		if match[1] == "" {
			k.fault(template, "there is no placeholder %s", match[0])
		}
	}
	if !strings.Contains(s.arguments, "{targetRunnerArgs}") {
		k.fault(template, "without {targetRunnerArgs}, no parameter would reach the runner")
	}
	if s.Bounds.Capping && !strings.Contains(s.arguments, "{bound}") {
		k.fault(template, "with capping, it needs {bound}")
	}
	if _, err := shell.Split(s.arguments); err != nil {
		k.fault(template, "%v", err)
		return nil
	}
	for params := range s.examples() {
		if _, err := s.Command(Run{Params: params, Instance: s.Instances[0]}); err != nil {
			return s.blame(params, err)
		}
	}
	return s.Fault()
}

// blame finds the parameter whose text has caused a fault of the whole command.
func (s *Space) blame(params space.Params, fault error) error {
	for _, p := range s.parameters {
		if value, isActive := params[p.Name]; isActive {
			if _, err := shell.Split(p.argument(value)); err != nil && err.Error() == fault.Error() {
				return fmt.Errorf("%s: %s: %w", p.place, p.Name, err)
			}
		}
	}
	return fault
}

// CheckRunner tells why no run could start.
func (s *Scenario) CheckRunner() error {
	if !isFolder(s.Folder) {
		return fmt.Errorf("%s: execDir: %s is no folder", s.Source, s.Folder)
	}
	if _, err := exec.LookPath(s.program); err != nil {
		return fmt.Errorf("%s: the target runner cannot be run: %s: %w", s.Source, s.program, errors.Unwrap(err))
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
