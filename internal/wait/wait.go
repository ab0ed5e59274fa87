// Package wait pauses in a way that can be interrupted.
package wait

import (
	"context"
	"time"
)

// For waits for the duration, for ctx to end, or for wake, which may be nil.
func For(ctx context.Context, duration time.Duration, wake <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-wake:
	case <-time.After(duration):
	}
}
