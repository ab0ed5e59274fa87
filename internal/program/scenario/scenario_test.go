package scenario

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

const parameters = `
depth  "--depth="     i,log (1, 10000) | mode %in% c("a b", "c") & rate > 0.5 # why
mode   "--"           c     ("a b", c, "")
rate   "-v --rate "   r     (0, 1)
level  ''             o     (low, "high, a#1") | depth > 3
`

func load(t *testing.T, changes map[string]string) (*Scenario, error) {
	folder := t.TempDir()
	files := map[string]string{"scenario.txt": "maxExperiments <- 2 * 50", "parameters.txt": parameters, "Instances/a b": "1", "Instances/.hidden": "2", "Instances/x/c": "3"}
	maps.Copy(files, changes)
	for name, content := range files {
		fixture.OK(os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o755))
		fixture.OK(os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
	}
	return Load(Source{File: filepath.Join(folder, "scenario.txt")})
}

func TestTheRunnerIsCalledAsIraceCallsIt(t *testing.T) {
	all := space.Params{"depth": 10000.0, "mode": "a b", "rate": 0.75, "level": "low"}
	for keys, want := range map[string]string{
		"": `./target-runner|7|1|99|./Instances/a b|--depth=10000|--a|b|-v|--rate|0.75|low`,
		`trainInstancesDir = ""` + "\n" + `trainInstancesFile = "list"`:                                           `./target-runner|7|1|99|one|--size|5|--depth=10000|--a|b|-v|--rate|0.75|low`,
		`targetRunnerLauncher = "/bin/sh"` + "\n" + `targetCmdline = "-i={instance} {seed} '{targetRunnerArgs}'"`: `/bin/sh|./target-runner|-i=./Instances/a b|99|--depth=10000 --a b -v --rate 0.75 low`,
	} {
		s := fixture.Must(load(t, map[string]string{"scenario.txt": "maxTime = 60\n" + keys, "list": "one --size 5 # a comment\n"}))
		if got := strings.ReplaceAll(strings.Join(fixture.Must(s.Command(Run{Configuration: 7, Params: all, Instance: s.Instances[0], Seed: 99})), "|"), s.Folder, "."); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		if got := fmt.Sprint(s.Args(all.With(space.Params{"rate": 0.00001}))); got != "[--a b -v --rate 0.00001]" {
			t.Errorf("with inactive parameters: %s", got)
		}
	}
}

func TestBothVersionsGiveTheSameSpace(t *testing.T) {
	const rule = "mode == \"c\" & depth < 5\n"
	for _, files := range []map[string]string{
		{"scenario.txt": "maxExperiments = 9\ndigits = 2\nforbiddenFile = 'no.txt'\nmu = 5\ncapping = 0\nconfigurationsFile = 'c'", "no.txt": rule},
		{"scenario.txt": "maxExperiments = 9\nmu = 5\ncapping = NA\nconfigurationsFile = 'c'", "parameters.txt": parameters + "[forbidden]\n" + rule + "[global]\ndigits = 2"},
	} {
		files["c"] = "mode rate depth level\n\"\" 0.2 NA NA\n"
		s := fixture.Must(load(t, files))
		drawn := s.Dimensions().Params(space.Point{0, 1, 0.6666, 1})
		_, allowed := s.Resolve(drawn)
		if got := fmt.Sprint(drawn, allowed, s.Initial, len(s.Instances), len(s.Notes)); got != "map[depth:1 level:high, a#1 mode:c rate:0.67] false [map[mode: rate:0.2]] 2 1" {
			t.Errorf("got %s", got)
		}
		fixture.WantError(t, s.Check(space.Params{"mode": "; rm", "rate": 0.1}), "not one of")
		fixture.WantError(t, s.Check(space.Params{"mode": "c", "rate": "0.1 --other"}), "outside its domain")
	}
}

func TestFaultsNameTheirFileLineAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{"scenario.txt", "maxTime = 9\ncapping = 1", "scenario.txt:2: capping: it needs a positive boundMax"},
		{"scenario.txt", "maxTime = 9\nmpi = 1", "scenario.txt:2: mpi: MPI, for which there is rcptune worker, is not supported"},
		{"scenario.txt", "maxTime = 9\ntargetRunner <- function(x) 1", `scenario.txt:2: targetRunner: "function" is R code`},
		{"scenario.txt", "maxTime = 9\nmaxExperimets = 1", "scenario.txt:2: maxExperimets: irace has no such key"},
		{"scenario.txt", "digits = 2", "give a positive maxExperiments or maxTime"},
		{"scenario.txt", "maxTime = 9\ntrainInstancesDir = 'x'", "scenario.txt:2: trainInstancesDir"},
		{"scenario.txt", "maxTime = 9\ntargetCmdline = '{instance} {seed}'", "scenario.txt:2: targetCmdline: without {targetRunnerArgs}"},
		{"scenario.txt", "maxTime = 9\ntargetCmdline = '{sead} {targetRunnerArgs}'", "no placeholder {sead}"},
		{"scenario.txt", "maxTime = 9\ninstances = c('a',\n  '$HOME/b')", "scenario.txt:2: instances: a shell would take $"},
		{"scenario.txt", "maxTime = c(9, 10)", "scenario.txt:1: maxTime: it takes one value"},
		{"parameters.txt", "a '' i (1, 2)\nb '' c (x, '`y`')", "parameters.txt:2: b: a shell would take `"},
		{"parameters.txt", "a '' c (x, y)\nb '' i (1, 2) | a == c('x', 'y')", "parameters.txt:2: b: the condition has 2 values"},
		{"parameters.txt", "a '' c (1, 2)\n[forbidden]\na * 2 > 3", "parameters.txt:3: text cannot be calculated with"},
		{"parameters.txt", "a '' i (1, 9)\n[forbidden]\na > 3 &", "parameters.txt:3: the expression is cut off"},
		{"parameters.txt", `a "" r,log (1e-30, 1)`, "parameters.txt:1: a: its range needs more than 15 decimals"},
		{"parameters.txt", `a "" i (1, "b")`, "parameters.txt:1: there is no parameter b"},
		{"parameters.txt", `a "" r,log (0, 1)`, "parameters.txt:1: a: a logarithmic scale"},
		{"parameters.txt", `a "" c (x, y) | b == 1`, "parameters.txt:1: there is no parameter b"},
		{"parameters.txt", "a '' c (x) | b == 1\nb '' c (1) | a == 'x'", "cycle"},
		{"parameters.txt", `a --a c (x, y)`, "parameters.txt:1: a parameter is written as"},
	} {
		_, err := load(t, map[string]string{c[0]: c[1]})
		fixture.WantError(t, err, c[2])
	}
}

// The examples lack their instances, so each gets a folder of them.
func TestIracesOwnExamplesAreReadOrRefusedByName(t *testing.T) {
	const examples = "/usr/lib/R/site-library/irace/examples"
	if !isFolder(examples) {
		fixture.Missing(t, "r-cran-irace")
	}
	for example, want := range map[string]string{
		"acotsp": "11 parameters", "Spear": "26 parameters", "target-runner-python/trivial": "3 parameters",
		"moaco": "targetEvaluator: a separate evaluator is not supported", "matlab": "no other R code",
	} {
		folder := filepath.Join(t.TempDir(), "example")
		fixture.OK(os.CopyFS(folder, os.DirFS(filepath.Join(examples, example))))
		for _, name := range []string{"Instances", "SWV-scrambled-first302", "SWV-scrambled-last302"} {
			fixture.OK(os.Mkdir(filepath.Join(folder, name), 0o755))
			fixture.OK(os.WriteFile(filepath.Join(folder, name, "one"), []byte(name), 0o644))
		}
		s, err := Load(Source{File: filepath.Join(folder, "scenario.txt")})
		if err == nil {
			err = fmt.Errorf("%d parameters", len(s.Dimensions()))
		}
		fixture.WantError(t, err, want)
	}
}

func TestBoundsAreExpressionsAndGetEnoughDigits(t *testing.T) {
	for domain, want := range map[string]string{
		`i (1, 2^10)`: "1 1024 4", `r (1/2, 10L)`: "0.5 10 4", `i (-(1 + 1), "10")`: "-2 10 4", `r (0, min(1, 2),)`: "0 1 4",
		`r,log (1e-8, 1e-2)`: "1e-08 0.01 10", `r (0, 0.0002)`: "0 0.0002 6", `r,log (0.0001, 1)`: "0.0001 1 4",
	} {
		d := fixture.Must(load(t, map[string]string{"parameters.txt": "x '' " + domain})).Dimensions()[0]
		if got := fmt.Sprint(d.Low, d.High, d.Decimals); got != want {
			t.Errorf("%s: got %s, want %s", domain, got, want)
		}
	}
}

func TestAParameterMayBeCalledT(t *testing.T) {
	s := fixture.Must(load(t, map[string]string{"parameters.txt": "steps '' i (1, 9) | T > 5\nT '' r (0, 10)"}))
	if got := fmt.Sprint(s.Args(space.Params{"T": 7.0, "steps": 2.0}), s.Args(space.Params{"T": 3.0, "steps": 2.0})); got != "[2 7] [3]" {
		t.Errorf("got %s", got)
	}
}
