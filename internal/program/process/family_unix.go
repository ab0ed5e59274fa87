//go:build unix

package process

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"
)

// family is a program with all that it starts. They share a session, unless they begin
// their own, and a mark in their environment, unless they clear it.
type family struct {
	mark   string
	leader int // 0 until it has started
	began  time.Time
}

const (
	// grace is the time between SIGTERM and SIGKILL. The daemon promises to stop within 5 seconds.
	grace      = 1500 * time.Millisecond
	pollPause  = 10 * time.Millisecond
	mostSweeps = 100 // a process that is being killed may still start another
)

func startFamily(cmd *exec.Cmd) (*family, error) {
	f := &family{mark: "RCPTUNE_RUN_" + rand.Text() + "=1", began: time.Now()}
	if err := watch(f); err != nil {
		return nil, fmt.Errorf("cannot start the watchdog: %w", err)
	}
	cmd.Env = append(cmd.Environ(), f.mark)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		forget(f)
		return nil, err
	}
	f.leader = cmd.Process.Pid
	_ = watch(f) // the watchdog has started
	return f, nil
}

// Adopt takes charge of a process that another has started in a session of its own, with a mark
// in its environment. It ends with all that it starts when end is called, or when this process dies.
func Adopt(leader int, mark string) (end func()) {
	f := &family{mark: mark, leader: leader}
	_ = watch(f) // without a watchdog, end still works
	return f.end
}

func (f *family) end() {
	f.terminate()
	forget(f)
}

func (f *family) terminate() {
	if !f.signal(syscall.SIGTERM) {
		return
	}
	f.signal(syscall.SIGCONT) // a suspended process could not clean up
	for deadline := time.Now().Add(grace); time.Now().Before(deadline); time.Sleep(pollPause) {
		if len(f.members()) == 0 {
			return
		}
	}
	for sweep := 0; sweep < mostSweeps && f.signal(syscall.SIGKILL); sweep++ {
		time.Sleep(pollPause)
	}
}

// signal tells whether the family had any member.
func (f *family) signal(signal syscall.Signal) bool {
	members := f.members()
	for _, pid := range members {
		_ = syscall.Kill(pid, signal) // it may just have ended
	}
	return len(members) > 0
}

// wasSignalled also knows the status by which a shell reports its child's signal.
func wasSignalled(state *os.ProcessState) bool {
	const shellOffset = 128
	stops := []syscall.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP, syscall.SIGKILL}
	status, _ := state.Sys().(syscall.WaitStatus)
	if status.Signaled() {
		return slices.Contains(stops, status.Signal())
	}
	return slices.Contains(stops, syscall.Signal(status.ExitStatus()-shellOffset))
}
