package work

import (
	"context"
	"time"
)

// Wait waits for the duration, for ctx to end, or for wake, which may be nil.
func Wait(ctx context.Context, duration time.Duration, wake <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-wake:
	case <-time.After(duration):
	}
}
