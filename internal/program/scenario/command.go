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

// command is how the program is called, in the terms of irace 4.
type command struct {
	program   string // the launcher, or else the runner
	runner    string
	arguments string // with placeholders; except for a Runner, they begin with the program's name
}

const defaultArguments = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"

// wrapperArguments follow SMAC's algo.
const wrapperArguments = " {instance} {instanceInformation} {bound} {cutoffLength} {seed} {params}"

func (s *Scenario) readCommand(k *keys) {
	const smacsLargest = "2147483647"
	switch s.Interface {
	case Runner:
		s.command = runnerCommand(k)
	case Direct:
		s.command = s.commandIn(k, "command", k.text("command"))
	case Wrapper:
		fixed := []string{"{cutoffLength}", shell.Literal(cmp.Or(k.text("cutoffLength"), smacsLargest))}
		if s.Bounds.Max == 0 {
			fixed = append(fixed, "{bound}", smacsLargest)
		}
		if s.Deterministic {
			fixed = append(fixed, "{seed}", "-1")
		}
		s.command = s.commandIn(k, "algo", k.text("algo")+strings.NewReplacer(fixed...).Replace(wrapperArguments))
	}
}

// commandIn takes a line that begins with its program, which is found as a shell in execDir would find it.
func (s *Scenario) commandIn(k *keys, key, line string) command {
	words, err := shell.Split(line)
	if err != nil || len(words) == 0 {
		k.fault(key, "%v", cmp.Or(err, errors.New("it is empty")))
		return command{}
	}
	program := words[0]
	if found, err := exec.LookPath(program); err == nil && program == filepath.Base(program) {
		program = found
	} else if inFolder := filepath.Join(s.Folder, program); !filepath.IsAbs(program) && (exists(inFolder) || program != filepath.Base(program)) {
		program = inFolder
	}
	return command{program: program, runner: program, arguments: line}
}

// Template returns a Direct command as the user has written it, and otherwise "".
func (s *Scenario) Template() string {
	if s.Interface != Direct {
		return ""
	}
	return s.arguments
}

// PassesBound tells whether the program is told its bound.
func (s *Scenario) PassesBound() bool { return strings.Contains(s.arguments, "{bound}") }

func runnerCommand(k *keys) command {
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
	params := s.line(run.Params)
	line := strings.NewReplacer(
		"{configurationID}", strconv.Itoa(run.Configuration),
		"{instanceID}", run.Instance.ID,
		"{seed}", strconv.Itoa(run.Seed),
		"{instance}", run.Instance.line,
		"{instanceInformation}", shell.Literal(cmp.Or(run.Instance.information, "0")),
		"{bound}", bound,
		"{targetRunner}", shell.Literal(s.runner),
		"{targetRunnerArgs}", params,
		"{params}", params,
	).Replace(s.arguments)
	words, err := shell.Split(line)
	if s.Interface != Runner && err == nil {
		words = words[1:]
	}
	return append([]string{s.program}, words...), err
}

var placeholder = regexp.MustCompile(`\{(configurationID|instanceID|seed|instance|instanceInformation|bound|targetRunner|targetRunnerArgs|params)\}|\{[a-zA-Z]+\}`)

// rehearse builds many commands, so that a fault shows now and not during the night.
func (s *Scenario) rehearse(k *keys) error {
	template, params := "targetCmdline", "{targetRunnerArgs}"
	switch {
	case s.Interface == Direct:
		template, params = "command", "{params}"
	case s.Interface == Wrapper:
		template = "algo"
	case k.has("targetRunnerLauncherArgs"):
		template = "targetRunnerLauncherArgs"
	}
	for _, match := range placeholder.FindAllStringSubmatch(s.arguments, -1) {
		if match[1] == "" {
			k.fault(template, "there is no placeholder %s", match[0])
		}
	}
	if !strings.Contains(s.arguments, "{targetRunnerArgs}") && !strings.Contains(s.arguments, "{params}") {
		k.fault(template, "without %s, no parameter would reach the runner", params)
	}
	switch {
	case s.Interface != Direct && s.Bounds.Capping && !s.PassesBound():
		k.fault(template, "with capping, it needs {bound}")
	case s.Interface != Direct:
	case s.PassesBound() && s.Bounds.Max == 0:
		k.fault(template, "{bound} needs a positive boundMax")
	case len(s.Instances) > 1 && !strings.Contains(s.arguments, "{instance"):
		k.fault(template, "without {instance}, every instance would give the same run")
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
		name := map[Interface]string{Runner: "the target runner", Wrapper: "the wrapper", Direct: "the command"}[s.Interface]
		return fmt.Errorf("%s: %s cannot be run: %s: %w", s.Source, name, s.program, errors.Unwrap(err))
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
