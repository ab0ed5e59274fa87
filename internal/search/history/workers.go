package history

import (
	"context"
	"errors"
	"sync"
)

// Workers make the runs of an asynchronous study, in which a free worker gets its next run at
// once. So the study never waits for a run while a worker is free: it goes on without it, and
// uses its result once that has come. Only the score waits, since nothing follows it.
//
// They are either a pool, whose members are free again after each run, or a caller who requests runs one by one.
type Workers struct {
	size int // of the pool, or 0

	mu      sync.Mutex
	changed chan struct{} // is closed, and replaced, whenever the rest changes
	free    int
	// hasNoWork says that the study only waits for its last runs.
	hasNoWork    bool
	areDismissed bool
	fault        error

	stop    context.CancelFunc
	life    context.Context
	running sync.WaitGroup
}

// NewPool returns that many workers.
func NewPool(size int) *Workers {
	return &Workers{size: size, free: size, changed: make(chan struct{})}
}

// OnRequest returns workers who are free only during a Request.
func OnRequest() *Workers { return NewPool(0) }

func (w *Workers) change(edit func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	edit()
	close(w.changed)
	w.changed = make(chan struct{})
}

// await returns once a condition holds, which it checks under the lock.
func (w *Workers) await(ctx context.Context, holds func() bool) error {
	for {
		w.mu.Lock()
		isOver, fault, changed := holds(), w.fault, w.changed
		w.mu.Unlock()
		if isOver || fault != nil {
			return fault
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Request frees one worker, and tells whether the study has given it a run. Calls must not overlap.
func (w *Workers) Request(ctx context.Context) (isGiven bool) {
	w.change(func() { w.free++ })
	_ = w.await(ctx, func() bool { return w.free == 0 || w.hasNoWork || w.areDismissed }) // the study reports its fault
	w.change(func() {
		isGiven = w.free == 0
		w.free = 0
	})
	return isGiven
}

// Dismiss lets the study end on the results that it has.
func (w *Workers) Dismiss() { w.change(func() { w.areDismissed = true }) }

// AreDismissed is false for nil, which stands for the workers of a study that is not asynchronous.
func (w *Workers) AreDismissed() bool {
	if w == nil {
		return false
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.areDismissed
}

// Start begins a study's use of them. Stop gives up the runs that are still under way at its end.
func (w *Workers) Start(ctx context.Context) { w.life, w.stop = context.WithCancel(ctx) }

// Stop returns once no run is left.
func (w *Workers) Stop() {
	w.stop()
	w.running.Wait()
}

// Go makes a run in the background. Its error ends the study, unless it has been given up.
func (w *Workers) Go(ctx context.Context, run func(context.Context) error) {
	ctx, cancel := context.WithCancel(ctx)
	stopWatching := context.AfterFunc(w.life, cancel)
	w.running.Go(func() {
		defer cancel()
		defer stopWatching()
		err := run(ctx)
		w.change(func() {
			if w.fault == nil && ctx.Err() == nil && !errors.Is(err, context.Canceled) {
				w.fault = err
			}
		})
	})
}

// AwaitFree returns once a worker is free, or they are dismissed.
func (w *Workers) AwaitFree(ctx context.Context) error {
	return w.await(ctx, func() bool { return w.free > 0 || w.areDismissed })
}

// AwaitLast waits for the runs after which a study has no others, unless the workers are dismissed.
func (w *Workers) AwaitLast(ctx context.Context, haveEnded func() bool) error {
	w.change(func() { w.hasNoWork = true })
	defer w.change(func() { w.hasNoWork = false })
	return w.await(ctx, func() bool { return haveEnded() || w.areDismissed })
}

// take tells whether there was a free worker.
func (w *Workers) take() (wasFree bool) {
	w.change(func() {
		wasFree = w.free > 0 && !w.areDismissed
		if wasFree {
			w.free--
		}
	})
	return wasFree
}

// release returns what frees a pool's worker after a run, however often it is called.
func (w *Workers) release() func() {
	if w == nil || w.size == 0 {
		return func() {}
	}
	return sync.OnceFunc(func() { w.change(func() { w.free++ }) })
}
