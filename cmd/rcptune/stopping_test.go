package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
)

var stops = flag.Int("stops", 6, "number of stops in TestStopsOfTheWholeTree")

// workingIn lists the processes whose working folder is this one: a study and all that it starts.
func workingIn(folder string) (pids []int) {
	for _, link := range fixture.Must(filepath.Glob("/proc/[0-9]*/cwd")) {
		if target, _ := os.Readlink(link); target == folder {
			pids = append(pids, fixture.Must(strconv.Atoi(strings.Split(link, "/")[2])))
		}
	}
	return pids
}

func signalAll(pids []int, signal syscall.Signal) {
	for _, pid := range pids {
		_ = syscall.Kill(pid, signal) // it may have ended
	}
}

func wantNoFailure(t *testing.T, folder string) {
	t.Helper()
	if trials := run(t, folder, "rcptune", "trials", "s", "--format=csv"); strings.Contains(trials, "pruned") || !strings.Contains(trials, "complete") {
		t.Errorf("a healthy run counts as a failure:\n%s", trials)
	}
}

func TestStopsOfTheWholeTreeStoreNoFailureAndLeaveNothing(t *testing.T) {
	t.Parallel()
	// One kind of runner dies of the signal, and the other turns it into an ordinary failure.
	folder := planted(t, "maxExperiments = 100000\nparallel = 4", "[ $(($3 % 2)) = 0 ] || trap 'exit 1' TERM; timeout 9 sleep 0.1 || exit")
	rng := rand.New(rand.NewPCG(1, 0))
	for range *stops {
		before, p := len(calls(folder)), start(t, folder, tuneScenario...)
		fixture.Eventually(t, "it has made more runs", func() bool { return len(calls(folder)) > before+8 })
		pids := workingIn(folder)
		rng.Shuffle(len(pids), func(i, j int) { pids[i], pids[j] = pids[j], pids[i] })
		signalAll(pids, syscall.SIGTERM)
		if p.Wait() == nil || strings.Contains(p.log(), "failed") {
			t.Errorf("it said %s", p.log())
		}
		fixture.Eventually(t, "no process is left", func() bool { return workingIn(folder) == nil })
	}
	run(t, folder, append([]string{"rcptune"}, append(tuneScenario, "--finish", "--max-experiments=20")...)...)
	wantNoFailure(t, folder)
}

func TestASuspensionLongerThanTheTimeoutIsNoFailure(t *testing.T) {
	t.Parallel()
	folder := planted(t, "maxExperiments = 12\ntargetRunnerTimeout = 3", "until [ -e woken ]; do sleep 0.02; done")
	p := start(t, folder, tuneScenario...)
	fixture.Eventually(t, "a run has begun", func() bool { return calls(folder) != nil })
	pids := workingIn(folder)
	signalAll(pids, syscall.SIGSTOP)
	time.Sleep(3500 * time.Millisecond)
	write(folder, "woken", "")
	signalAll(pids, syscall.SIGCONT)
	fixture.OK(p.Wait())
	wantNoFailure(t, folder)
}

func TestARunnerMayCleanUpAndItsSolverUnderTimeoutEnds(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(fmt.Sprint(signal), func(t *testing.T) {
			folder := sharedScenario(t, "own-group")
			write(folder, "target-runner", strings.NewReplacer("timeout 20", "timeout 2000", "sleep 19", "sleep 1900").Replace(read(folder, "target-runner")))
			p := start(t, folder, "tune", "--scenario=scenario.txt")
			fixture.Eventually(t, "the solver runs", func() bool { return read(folder, "solver.pid") != "" })
			_ = p.stop(signal)
			fixture.Eventually(t, "no process is left", func() bool { return workingIn(folder) == nil })
			fixture.Must(os.Stat(filepath.Join(folder, "cleaned")))
		})
	}
}
