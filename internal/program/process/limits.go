package process

import (
	"errors"
	"fmt"
	"time"
)

// Limits are what a program may use, together with all that it starts. Zero is no limit.
type Limits struct {
	// Bound is on processor time, so that a busy machine stops no run early. A program
	// that only waits is stopped once as much time has passed on the clock.
	Bound time.Duration
	// Memory is in resident bytes. It needs CanMeasure.
	Memory int64
}

// ErrBound reports a program that has been stopped at its Bound.
var ErrBound = errors.New("it was stopped at its bound")

// usage is what a family's living processes have used.
type usage struct {
	processor time.Duration
	memory    int64
}

const (
	// shortestPause is about the finest that the system counts processor time in.
	shortestPause = 5 * time.Millisecond
	// longestIdle without any processor time means that a program waits, and is not merely crowded out.
	longestIdle = 300 * time.Millisecond
)

// supervisor holds a running program to its limits.
type supervisor struct {
	Limits
	timeout time.Duration
	watch   *stopwatch
	family  *family

	used     time.Duration // of processor time, at the last look
	lastBusy time.Duration // on the stopwatch, when that last grew
}

// pause is the time until the next look, which comes early if one core could reach the bound by then.
func (s *supervisor) pause() time.Duration {
	if s.Bound == 0 {
		return tick
	}
	return min(max(s.Bound-s.used, shortestPause), tick)
}

// check tells why the program must stop, if it must.
func (s *supervisor) check() error {
	const megabyte = 1 << 20
	awake := s.watch.awake
	if s.timeout > 0 && awake >= s.timeout {
		return fmt.Errorf("it was stopped after %v", s.timeout)
	}
	if s.Limits == (Limits{}) {
		return nil
	}
	now := s.family.usage()
	if now.processor > s.used {
		s.used = now.processor
		s.lastBusy = awake
	}
	isWaiting := awake >= s.Bound && awake-s.lastBusy >= longestIdle
	switch {
	case s.Memory > 0 && now.memory > s.Memory:
		return fmt.Errorf("it was stopped at %d MB, above its limit of %d MB", now.memory/megabyte, s.Memory/megabyte)
	case s.Bound > 0 && (s.used >= s.Bound || isWaiting):
		return ErrBound
	}
	return nil
}
