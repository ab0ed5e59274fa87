package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rcptune/rcptune/internal/fixture"
)

// The test binary stands in for rcptune on the PATH.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"rcptune": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits N args… runs rcptune and checks its exit code.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			var exit *exec.ExitError
			if err := ts.Exec("rcptune", args[1:]...); !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
				ts.Fatalf("got %v, want exit code %s", err, args[0])
			}
		},
	}})
}

// run runs a command in a folder, and returns its standard output.
func run(t testing.TB, folder string, command ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = folder, &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, &stderr)
	}
	return string(output)
}

func read(parts ...string) string {
	data, _ := os.ReadFile(filepath.Join(parts...))
	return string(data)
}

func write(folder, name, content string) {
	fixture.OK(os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644))
}

// process is an rcptune in the background.
type process struct {
	*exec.Cmd
	t       testing.TB
	logFile string
}

func start(t testing.TB, folder string, args ...string) process {
	return launch(t, folder, "rcptune", args...)
}

func launch(t testing.TB, folder, binary string, args ...string) process {
	log := fixture.Must(os.CreateTemp(t.TempDir(), "log"))
	defer log.Close()
	p := process{exec.CommandContext(t.Context(), binary, args...), t, log.Name()}
	p.Dir, p.Stderr = folder, log
	fixture.OK(p.Start())
	t.Cleanup(func() {
		if _ = p.Wait(); t.Failed() {
			log := p.log()
			t.Logf("end of the log of %v:\n%s", args, log[max(0, len(log)-4000):])
		}
	})
	return p
}

func (p process) log() string { return read(p.logFile) }

// await returns the last group of a pattern once the log has it.
func (p process) await(pattern string) string {
	p.t.Helper()
	var match []string
	fixture.Eventually(p.t, "the log has "+pattern, func() bool {
		if match = regexp.MustCompile(pattern).FindStringSubmatch(p.log()); strings.Contains(p.log(), "\npanic: ") {
			p.t.Fatal("the process has panicked")
		}
		return match != nil
	})
	return match[len(match)-1]
}

func (p process) stop(signal syscall.Signal) error {
	_ = p.Process.Signal(signal) // it may have ended by itself
	return p.Wait()
}

func TestMiniZincAcceptsOurScheduleAndRejectsSpoiledOnes(t *testing.T) {
	minizinc, folder := fixture.Tool(t, "minizinc"), t.TempDir()
	house, model := fixture.Must(filepath.Abs("../../examples/house.csv")), fixture.Must(filepath.Abs("../../examples/minizinc/rcpsp.mzn"))
	run(t, folder, "rcptune", "convert", house, "--out", "house.dzn")
	schedule := run(t, folder, "rcptune", "solve", "house.dzn", "--format", "dzn")
	for data, want := range map[string]string{
		schedule: "makespan " + regexp.MustCompile(`makespan = (\d+)`).FindStringSubmatch(schedule)[1],
		strings.Replace(schedule, "[0,", "[1,", 1): "UNSATISFIABLE",
		// The earliest starts keep every precedence, and overload the builders.
		"start = [0, 3, 3, 7, 7, 14, 14, 14, 14, 18, 12, 22, 22, 15]; makespan = 26;": "UNSATISFIABLE",
	} {
		write(folder, "schedule.dzn", data)
		if output := run(t, folder, minizinc, "--solver", "gecode", model, "house.dzn", "schedule.dzn"); !strings.Contains(output, want) {
			t.Errorf("%s: got %s, want %s", data, output, want)
		}
	}
}
