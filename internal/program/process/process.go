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
	"time"
)

// Output is what a program printed, up to MostOutput bytes of each stream.
type Output struct{ Stdout, Stderr []byte }

// MostOutput bounds memory, whatever a program prints.
const MostOutput = 16 << 10

// Run runs a command in a folder. When it ends, times out or is cancelled, or when
// this process dies, its whole process group is killed. A timeout of 0 is none.
func Run(ctx context.Context, folder string, timeout time.Duration, command []string) (Output, error) {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("it was stopped after %v", timeout))
		defer cancel()
	}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir = folder
	// With its own pipes, exec would wait for any child that keeps them open.
	var output Output
	stdout, endStdout, errStdout := capture(&output.Stdout)
	stderr, endStderr, errStderr := capture(&output.Stderr)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	err := errors.Join(errStdout, errStderr)
	if err == nil {
		err = runGroup(cmd)
	}
	endStdout()
	endStderr()
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return output, err
}

// capture returns a pipe whose first bytes are in kept once end has returned.
func capture(kept *[]byte) (pipe *os.File, end func(), err error) {
	reader, pipe, err := os.Pipe()
	if err != nil {
		return nil, func() {}, err
	}
	var reading sync.WaitGroup
	reading.Go(func() {
		*kept, _ = io.ReadAll(io.LimitReader(reader, MostOutput)) // what came before a fault is all there is
		_, _ = io.Copy(io.Discard, reader)
	})
	return pipe, func() {
		_ = pipe.Close()
		// A child that has left the group may hold the pipe for ever.
		_ = reader.SetReadDeadline(time.Now().Add(time.Second))
		reading.Wait()
		_ = reader.Close()
	}, nil
}
