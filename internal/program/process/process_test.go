//go:build linux

package process

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
)

func script(t *testing.T, code string) (folder string, command []string) {
	folder = t.TempDir()
	return folder, []string{"/bin/bash", "-c", code}
}

func pidsIn(folder string) []string {
	data, _ := os.ReadFile(filepath.Join(folder, "pids"))
	return strings.Fields(string(data))
}

func wantGone(t *testing.T, folder string) {
	for _, pid := range pidsIn(folder) {
		if stat, err := os.ReadFile("/proc/" + pid + "/stat"); err == nil && !strings.Contains(string(stat), ") Z") {
			t.Errorf("a process is left: %s", stat)
		}
	}
}

// escapers leave the group, the session or the environment, or ignore SIGTERM.
const escapers = `sleeper='echo $$ >> pids; exec sleep 1000'
timeout 1000 sh -c "$sleeper" &
setsid sh -c "$sleeper" &
env -i /bin/sh -c "$sleeper" &
sh -c "trap '' TERM; $sleeper" &
`

func TestACancelledProgramCleansUpAndLeavesNothing(t *testing.T) {
	t.Parallel()
	folder, command := script(t, "trap ': > cleaned' EXIT\n"+escapers+"wait")
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for len(pidsIn(folder)) < 4 && ctx.Err() == nil {
			time.Sleep(pollPause)
		}
	}()
	_, err := Run(ctx, folder, 0, command)
	fixture.WantError(t, err, "canceled")
	fixture.Must(os.Stat(filepath.Join(folder, "cleaned")))
	wantGone(t, folder)
}

func TestAProgramThatEndsLeavesNothing(t *testing.T) {
	t.Parallel()
	folder, command := script(t, ": > pids\n"+escapers+"until [ $(wc -l < pids) = 4 ]; do sleep 0.01; done; echo 5")
	if output := fixture.Must(Run(t.Context(), folder, 0, command)); string(output.Stdout) != "5\n" || output.Stopped {
		t.Errorf("got %+v", output)
	}
	wantGone(t, folder)
}

func TestOnlyAnOutsideSignalCountsAsAStop(t *testing.T) {
	for code, want := range map[string]bool{"kill $$": true, "exit 143": true, "exit 1": false, "kill -SEGV $$": false, "sleep 1000": false} {
		folder, command := script(t, code)
		if output, err := Run(t.Context(), folder, 5*tick, command); err == nil || output.Stopped != want {
			t.Errorf("%s: got %+v, %v", code, output, err)
		}
	}
}

func TestASuspensionIsNoWakingTime(t *testing.T) {
	watch := stopwatch{last: time.Now().Add(-time.Hour)}
	watch.read()
	if watch.awake != 0 || watch.slept < time.Hour {
		t.Errorf("got %+v", watch)
	}
}
