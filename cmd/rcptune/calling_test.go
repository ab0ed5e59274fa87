package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

func sharedScenario(t testing.TB, name string) string { return sharedCase(t, "scenarios/"+name) }

// sharedCase copies a folder of ../shared/cases, since its runner writes there.
func sharedCase(t testing.TB, name string) (folder string) {
	folder = t.TempDir()
	fixture.OK(os.CopyFS(folder, os.DirFS(fixture.Shared(t, "../cases/"+name))))
	for _, runner := range fixture.Must(filepath.Glob(filepath.Join(folder, "*runner"))) {
		fixture.OK(os.Chmod(runner, fs.ModePerm))
	}
	return folder
}

// tuneIn returns what a study prints on both streams.
func tuneIn(t testing.TB, folder string, flags ...string) string {
	return run(t, folder, append([]string{"sh", "-c", `HOME=$PWD PATH=$PATH:$PWD/bin rcptune tune "$@" 2>&1`, "sh", "--study=s"}, flags...)...)
}

func TestScenariosAreReadAndCalledAsByIrace(t *testing.T) {
	t.Parallel()
	const ids = `^\[\d+\]\[\d\]\[\d+\]`
	for name, c := range map[string]struct {
		every, said string
		some        []string
	}{
		"no-shebang":          {said: "Wrote policy.json"},
		"cost-on-stderr":      {said: "Wrote policy.json"},
		"scratch-file-clash":  {said: "Wrote policy.json"},
		"quoted-instance":     {every: ids + `\[left right\]\[--limit\]\[5\]\[--x\]\[\d+\]$`},
		"digits-collapse":     {every: `^0\.0\d+$`, some: []string{`^0\.00000\d*[1-9]`}, said: "x gets 10 decimals"},
		"r-conditions":        {some: []string{`--algo as --size 15000 --elite 3 --big 3$`}},
		"quoted-cmdline":      {every: `^\[/\S+/i1\]\[\d+\]\[--opts=--x \d+\]$`},
		"doubled-folder":      {every: ids + `\[Instances/i\d\]`},
		"instances-ignored":   {every: ids + `\[[ab]\]`, some: []string{`\[1\]\[\d+\]\[a\]`, `\[2\]\[\d+\]\[b\]`}},
		"repeats":             {some: []string{`\[1\]\[\d+\]\[a\]`, `\[2\]\[\d+\]\[a\]`, `\[3\]\[\d+\]\[b\]`}},
		"same-content":        {some: []string{`/ridge\]`, `/sphere\]`}},
		"test-ids":            {every: `^\[\d+\](\[\d\]\[\d+\]\[\S+/Instances/|\[\dt\]\[\d+\]\[\S+/Test/)`, some: []string{`\[1t\]`}},
		"constant-bounds":     {some: []string{`\[--x\]\[[5-9]\d\d\]`}},
		"tilde-path":          {every: ids + `\[/[^~]+/Instances/i\d\]`},
		"trailing-comma":      {every: `\[--x\]\[[ab]\]$`},
		"forbidden-two-lines": {every: `\[--x\]\[([1239]|\d\d+)\]$`},
		"forbidden-initial":   {every: `\[--x\]\[([1-8]|\d\d+)\]$`, said: "default.txt:3: this row is left out"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := sharedScenario(t, name)
			if said := tuneIn(t, folder, "--scenario=scenario.txt"); !strings.Contains(said, c.said) || strings.Count(said, "warning") > strings.Count(said, "cannot test")+strings.Count(said, "every run so far") {
				t.Errorf("it said %s", said)
			}
			lines := strings.Split(strings.TrimSpace(read(folder, "calls")), "\n")
			if at := slices.IndexFunc(lines, func(line string) bool { return !regexp.MustCompile(c.every).MatchString(line) }); at >= 0 {
				t.Errorf("it called %q", lines[at])
			}
			for _, pattern := range c.some {
				if !slices.ContainsFunc(lines, regexp.MustCompile(pattern).MatchString) {
					t.Errorf("no call matches %s", pattern)
				}
			}
		})
	}
}

func TestIracesFlagsServeWithAndWithoutAScenario(t *testing.T) {
	t.Parallel()
	folder := sharedScenario(t, "trailing-comma")
	fixture.OK(os.Mkdir(filepath.Join(folder, "bin"), 0o755))
	fixture.OK(os.Rename(filepath.Join(folder, "target-runner"), filepath.Join(folder, "bin", "solver")))
	write(folder, "other.txt", "y '' i (1, 1000)")
	const flags = "--max-experiments=20 --parameter-file=other.txt --target-runner=solver --recovery-file=old.Rdata --first-test=3"
	for _, more := range []string{"--scenario=scenario.txt", "--train-instances-dir=Instances --db=other.db"} {
		write(folder, "calls", "")
		said := tuneIn(t, folder, strings.Fields(flags+" "+more)...)
		if made := len(calls(folder)); made < 12 || made > 20 || !strings.Contains(said, "recoveryFile is irace's own log") || !strings.Contains(said, "not used: firstTest") {
			t.Errorf("%s: %d runs, and it said %s", more, made, said)
		}
		fixture.OK(os.RemoveAll(filepath.Join(folder, "scenario.txt")))
	}
}

func TestAResultBelongsToOneStudyAndAChangedRunnerIsNoticed(t *testing.T) {
	t.Parallel()
	folder, db := planted(t, "maxExperiments = 12", ""), "--db="+fixture.Postgres(t)
	tuneIn(t, folder, "--scenario=scenario.txt", db)
	first := len(calls(folder))
	if tuneIn(t, folder, "--scenario=scenario.txt", db, "--study=another"); len(calls(folder)) != 2*first {
		t.Errorf("the first study made %d runs, and the second %d", first, len(calls(folder))-first)
	}
	write(folder, "target-runner", "echo 1")
	if said := tuneIn(t, folder, "--scenario=scenario.txt", db); !strings.Contains(said, "runner has changed") {
		t.Errorf("it said %s", said)
	}
}

func TestFinishWritesToTheStudysFileAndNoPolicyIsLost(t *testing.T) {
	t.Parallel()
	folder, small := t.TempDir(), strings.Fields("--generated=30 --budget=10 --trials=4")
	write(folder, "policy.json", "someone's")
	tuneIn(t, folder, append(small, "--out=own.json")...)
	own := read(folder, "own.json")
	write(folder, "own.json", "edited")
	said := tuneIn(t, folder, "--finish")
	if read(folder, "policy.json") != "someone's" || read(folder, "own.json") != own || read(folder, "own.json.1.bak") != "edited" || !strings.Contains(said, "own.json.1.bak") {
		t.Errorf("it said %s", said)
	}
	if said := tuneIn(t, folder, append(small, "--out=own.json", "--trials=6")...); strings.Contains(said, ".bak") {
		t.Errorf("a stored policy was copied: %s", said)
	}
}
