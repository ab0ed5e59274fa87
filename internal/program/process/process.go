// Package process runs a user's program so that it leaves nothing behind.
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

// Output is what came of a program.
type Output struct {
	Stdout, Stderr []byte // up to MostOutput bytes each
	// Took leaves out the time for which this process was suspended, and Slept is that time.
	Took, Slept time.Duration
	// Stopped says that someone else ended it with a signal, as systemd and Slurm do.
	Stopped bool
}

// MostOutput bounds memory, whatever a program prints.
const MostOutput = 16 << 10

// Run runs a command in a folder. When it ends, times out or is cancelled, or when this
// process dies, all that it has started gets SIGTERM, and soon after SIGKILL. A timeout of 0 is none.
func Run(ctx context.Context, folder string, timeout time.Duration, command []string) (Output, error) {
	return RunWith(ctx, folder, timeout, command, Input{})
}

// Input is what a program is given beside its arguments.
type Input struct {
	Stdin *os.File // or nil
	// Environment has further variables, as NAME=VALUE.
	Environment []string
}

// RunWith is Run with some input.
func RunWith(ctx context.Context, folder string, timeout time.Duration, command []string, input Input) (Output, error) {
	// With its own pipes, exec would wait for any child that keeps them open.
	stdout, endStdout, errStdout := capture()
	defer endStdout()
	stderr, endStderr, errStderr := capture()
	defer endStderr()
	if err := errors.Join(errStdout, errStderr); err != nil {
		return Output{}, err
	}
	start := func(command ...string) (*exec.Cmd, *family, error) {
		cmd := exec.CommandContext(context.WithoutCancel(ctx), command[0], command[1:]...)
		cmd.Dir = folder
		if input.Stdin != nil {
			cmd.Stdin = input.Stdin
		}
		if input.Environment != nil {
			cmd.Env = append(cmd.Environ(), input.Environment...)
		}
		cmd.Stdout = stdout
		cmd.Stderr = stderr
		f, err := startFamily(cmd)
		return cmd, f, err
	}
	watch := newStopwatch()
	cmd, f, err := start(command...)
	if errors.Is(err, syscall.ENOEXEC) {
		// A shell takes a file without #! for a script, and irace starts its runner through one.
		cmd, f, err = start(append([]string{"/bin/sh"}, command...)...)
	}
	if err != nil {
		return Output{}, err
	}

	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	hasEnded, err := await(ctx, ended, watch, timeout)
	f.end()
	if !hasEnded {
		_ = <-ended //nolint:staticcheck // we have ended it, so its status says nothing
	}
	stopped := hasEnded && wasSignalled(cmd.ProcessState)
	return Output{Stdout: endStdout(), Stderr: endStderr(), Took: watch.awake, Slept: watch.slept, Stopped: stopped}, err
}

func await(ctx context.Context, ended <-chan error, watch *stopwatch, timeout time.Duration) (hasEnded bool, _ error) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for timeout == 0 || watch.awake < timeout {
		select {
		case err := <-ended:
			watch.read()
			return true, err
		case <-ctx.Done():
			return false, context.Cause(ctx)
		case <-ticker.C:
			watch.read()
		}
	}
	return false, fmt.Errorf("it was stopped after %v", timeout)
}

// capture returns a pipe, and a function that closes it and returns its first bytes.
func capture() (pipe *os.File, end func() []byte, err error) {
	reader, pipe, err := os.Pipe()
	if err != nil {
		return nil, func() []byte { return nil }, err
	}
	kept := make(chan []byte, 1)
	go func() {
		first, _ := io.ReadAll(io.LimitReader(reader, MostOutput)) // what came before a fault is all there is
		_, _ = io.Copy(io.Discard, reader)
		kept <- first
	}()
	return pipe, sync.OnceValue(func() []byte {
		defer reader.Close()
		_ = pipe.Close()
		// A child that has escaped may hold the pipe for ever.
		_ = reader.SetReadDeadline(time.Now().Add(time.Second))
		return <-kept
	}), nil
}
