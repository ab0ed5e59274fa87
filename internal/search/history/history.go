// Package history makes the runs of a study, and pays for each once. It follows SMAC's run history.
//
// A History is the cache: a block of runs is made once, however often it is asked for or the
// study resumed. An Account keeps track of the tuning budget. A Runner joins the two for one
// stage of a study.
package history

import (
	"context"
	"errors"
	"sync"
	"time"
)

// History holds the outcomes of a tuning's runs. It is safe for concurrent use.
type History struct {
	store Store // may be nil

	mu      sync.Mutex
	batches map[string]*madeBatch // by key
	scored  map[scoreRow]bool
	next    int
}

// madeBatch is a batch that has been asked for. The rest is set once done is closed.
type madeBatch struct {
	done     chan struct{}
	outcomes []Outcome
	err      error
}

// scoreRow is an entry under a method of the held-out table. Methods that make the same runs
// each get their own, so that the table can be worked out from the store.
type scoreRow struct{ key, closing, method string }

// New returns a history that stores nothing.
func New() *History {
	return &History{batches: map[string]*madeBatch{}, scored: map[scoreRow]bool{}}
}

// Open returns the history in a store, and visits each of its entries.
func Open(ctx context.Context, store Store, visit func(Entry)) (*History, error) {
	h := New()
	h.store = store
	err := store.Each(ctx, func(entry Entry) {
		h.restore(entry)
		visit(entry)
	})
	return h, err
}

func (h *History) restore(entry Entry) {
	batch := &madeBatch{done: make(chan struct{}), outcomes: entry.Outcomes}
	close(batch.done)
	h.batches[entry.Key] = batch
	h.next = max(h.next, entry.Number+1)
	if entry.isPublished() {
		h.scored[scoreRow{entry.Key, entry.Closing, entry.Method}] = true
	}
}

// ErrNotStored reports that a Runner which only replays was asked for a new run.
var ErrNotStored = errors.New("the run is not in the history")

// known returns a batch's outcomes without making it.
func (h *History) known(key string) ([]Outcome, error) {
	h.mu.Lock()
	batch := h.batches[key]
	h.mu.Unlock()
	if batch == nil {
		return nil, ErrNotStored
	}
	<-batch.done
	return batch.outcomes, batch.err
}

// once returns an entry's outcomes. Only the first call for a key makes and stores them.
func (h *History) once(ctx context.Context, entry Entry, run func(stored <-chan struct{}) ([]Outcome, error)) ([]Outcome, error) {
	row := scoreRow{entry.Key, entry.Closing, entry.Method}
	batch, isNew, needsRow := h.claim(entry, row)
	if isNew {
		batch.outcomes, batch.err = run(batch.done)
		if batch.err == nil {
			entry.Outcomes = batch.outcomes
			batch.err = h.add(ctx, entry)
		}
		close(batch.done)
	}
	<-batch.done
	if batch.err != nil {
		h.forget(entry.Key, row)
		return nil, batch.err
	}
	if needsRow && !isNew {
		entry.Outcomes = batch.outcomes
		return batch.outcomes, h.add(ctx, entry)
	}
	return batch.outcomes, nil
}

func (h *History) claim(entry Entry, row scoreRow) (batch *madeBatch, isNew, needsRow bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if entry.isPublished() && !h.scored[row] {
		h.scored[row] = true
		needsRow = true
	}
	if h.batches[entry.Key] == nil {
		h.batches[entry.Key] = &madeBatch{done: make(chan struct{})}
		isNew = true
	}
	return h.batches[entry.Key], isNew, needsRow
}

// forget lets a batch that was cut short be asked for again.
func (h *History) forget(key string, row scoreRow) {
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.batches, key)
	delete(h.scored, row)
}

func (h *History) add(ctx context.Context, entry Entry) error {
	if h.store == nil {
		return nil
	}
	h.mu.Lock()
	entry.Number = h.next
	h.next++
	h.mu.Unlock()
	// A run that has ended is kept, even if the study is being interrupted.
	saving, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, cancel) })()
	return h.store.Add(saving, entry)
}
