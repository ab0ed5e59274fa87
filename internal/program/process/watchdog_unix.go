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
	"sync"
	"syscall"
)

const watchdogName = "rcptune-watchdog"

// forgotten stands in place of the leader of a family that has ended.
const forgotten = -1

// watchdog is a copy of this program that is told of each family as it starts and
// ends. However this process dies, the pipe closes, and the copy ends those left.
var watchdog = sync.OnceValues(func() (io.Writer, error) {
	self := "/proc/self/exe" // it outlasts an upgrade of the file
	if _, err := os.Stat(self); err != nil {
		if self, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	cmd := exec.CommandContext(context.Background(), self)
	cmd.Args = []string{watchdogName}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return pipe, cmd.Start()
})

func watch(f *family) error {
	pipe, err := watchdog()
	if err == nil {
		fmt.Fprintln(pipe, f.mark, f.leader)
	}
	return err
}

func forget(f *family) { _ = watch(&family{mark: f.mark, leader: forgotten}) } // it was watched

func init() {
	if os.Args[0] != watchdogName {
		return
	}
	signal.Ignore(syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	families := map[string]*family{}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		f := new(family)
		if _, err := fmt.Sscan(lines.Text(), &f.mark, &f.leader); err != nil || f.leader == forgotten {
			delete(families, f.mark)
		} else {
			families[f.mark] = f
		}
	}
	var ending sync.WaitGroup
	for _, f := range families {
		ending.Go(f.terminate)
	}
	ending.Wait()
	os.Exit(0)
}
