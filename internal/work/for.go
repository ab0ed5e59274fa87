// Package work has the helpers of long jobs: a loop on several cores, a pause that can
// be interrupted, and a rough guess at how long passes take.
package work

import (
	"cmp"
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls do for 0 to total−1, and stops at the first error or when ctx ends.
func For(ctx context.Context, total, workers int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(workers, total) {
		group.Go(func() (err error) {
			for i := int(next.Add(1)) - 1; err == nil && i < total; i = int(next.Add(1)) - 1 {
				err = cmp.Or(do(ctx, i), ctx.Err())
			}
			return err
		})
	}
	return group.Wait()
}
