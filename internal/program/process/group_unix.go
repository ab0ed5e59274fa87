//go:build unix

package process

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"sync"
	"syscall"
)

func runGroup(cmd *exec.Cmd) error {
	watched, err := watchdog()
	if err != nil {
		return fmt.Errorf("cannot start the watchdog: %w", err)
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	group := cmd.Process.Pid
	fmt.Fprintln(watched, group)
	defer fmt.Fprintln(watched, -group)
	defer kill(group)
	return cmd.Wait()
}

func kill(group int) { _ = syscall.Kill(-group, syscall.SIGKILL) } // it may be empty

const watchdogName = "rcptune-watchdog"

// watchdog is a copy of this program that is told of each group as it starts and
// ends. However this process dies, the pipe closes, and the copy kills those left.
var watchdog = sync.OnceValues(func() (io.Writer, error) {
	self, err := os.Executable()
	if _, errProc := os.Stat("/proc/self/exe"); errProc == nil {
		self, err = "/proc/self/exe", nil // it outlasts an upgrade of the file
	}
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(context.Background(), self)
	cmd.Args, cmd.SysProcAttr = []string{watchdogName}, &syscall.SysProcAttr{Setpgid: true}
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return pipe, cmd.Start()
})

func init() {
	if os.Args[0] != watchdogName {
		return
	}
	signal.Ignore(syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	groups := map[int]bool{}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		if group, _ := strconv.Atoi(lines.Text()); group > 1 {
			groups[group] = true
		} else {
			delete(groups, -group)
		}
	}
	for group := range groups {
		kill(group)
	}
	os.Exit(0)
}
