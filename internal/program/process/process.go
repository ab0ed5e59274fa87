// Package process runs a user's program so that it leaves nothing behind.
package process

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// Output is what came of a program.
type Output struct {
	// Stdout and Stderr have up to MostOutput bytes each: of a longer text, its beginning and its end.
	Stdout, Stderr []byte
	// Took leaves out the time for which this process was suspended, and Slept is that time.
	Took, Slept time.Duration
	// Processor is the time that it has used, with the children that it has waited for.
	Processor time.Duration
	// Stopped says that someone else ended it with a signal, as systemd and Slurm do.
	Stopped bool
}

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
	Limits
	// OnStdout and OnStderr, if set, are given each line of that stream.
	OnStdout, OnStderr func(line []byte)
}

// RunWith is Run with some input.
func RunWith(ctx context.Context, folder string, timeout time.Duration, command []string, input Input) (Output, error) {
	// With its own pipes, exec would wait for any child that keeps them open.
	stdout, endStdout, errStdout := capture(input.OnStdout)
	defer endStdout()
	stderr, endStderr, errStderr := capture(input.OnStderr)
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
	hasEnded, err := await(ctx, ended, &supervisor{Limits: input.Limits, timeout: timeout, watch: watch, family: f})
	f.end()
	if !hasEnded {
		_ = <-ended //nolint:staticcheck // we have ended it, so its status says nothing
	}
	return Output{
		Stdout: endStdout(), Stderr: endStderr(), Took: watch.awake, Slept: watch.slept,
		Processor: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), Stopped: hasEnded && wasSignalled(cmd.ProcessState),
	}, err
}

func await(ctx context.Context, ended <-chan error, s *supervisor) (hasEnded bool, _ error) {
	for {
		select {
		case err := <-ended:
			s.watch.read()
			return true, err
		case <-ctx.Done():
			return false, context.Cause(ctx)
		case <-time.After(s.pause()):
			s.watch.read()
		}
		if err := s.check(); err != nil {
			return false, err
		}
	}
}
