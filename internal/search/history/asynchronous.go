package history

import (
	"context"
	"slices"
)

// KeyOf identifies a job's run in the history.
func (b Blocks) KeyOf(job Job) string { return keyOf(job.Algorithm, b.batch(job, []Run{job.Run})) }

// Engage waits for a free worker, gives it to a job, and promises the account's payment. It tells whether
// it has: a run that is known or under way needs none, and dismissed workers take none.
func (b Blocks) Engage(ctx context.Context, job Job, account *Account) (isEngaged bool, _ error) {
	key := b.KeyOf(job)
	for !account.owes(key) && !b.History.HasEnded(key) && !b.Workers.AreDismissed() {
		if b.Workers.take() {
			account.promise(key)
			return true, nil
		}
		if err := b.Workers.AwaitFree(ctx); err != nil {
			return false, err
		}
	}
	return false, nil
}

// makeAsynchronously returns as soon as a worker would be idle, unless these are the study's last runs. Those still under way are late.
func (r *Runner) makeAsynchronously(ctx context.Context, jobs []Job, areLast bool) ([]Result, error) {
	b, w := r.blocks, r.blocks.Workers
	keys := make([]string, len(jobs))
	for i, job := range jobs {
		keys[i] = b.KeyOf(job)
		if _, err := b.Engage(ctx, job, r.account); err != nil {
			return nil, err
		}
		if r.account.owes(keys[i]) || b.History.HasEnded(keys[i]) {
			w.Go(ctx, func(ctx context.Context) error {
				_, err := b.Make(ctx, []Job{job})
				return err
			})
		}
	}
	haveEnded := func() bool {
		return !slices.ContainsFunc(keys, func(key string) bool { return !b.History.HasEnded(key) })
	}
	var err error
	if areLast && !haveEnded() {
		err = w.AwaitLast(ctx, haveEnded)
	} else {
		err = w.await(ctx, func() bool { return haveEnded() || w.free > 0 || w.areDismissed })
	}
	r.account.Settle(b.History)
	results := make([]Result, len(jobs))
	for i, key := range keys {
		results[i].IsLate = true
		if ended := b.History.resultsOf(key); ended != nil {
			results[i] = ended[0]
		}
	}
	return results, err
}

func (a *Account) owes(key string) bool {
	_, isPromised := a.promised[key]
	return isPromised
}

// promise pays the usual price for a run that is under way.
func (a *Account) promise(key string) {
	a.promised[key] = a.Mean()
	a.Spent += a.promised[key]
	a.Tally.Runs++
}

// redeem takes that back, so that the run's own price can be paid.
func (a *Account) redeem(key string) {
	if a.owes(key) {
		a.Spent -= a.promised[key]
		a.Tally.Runs--
		delete(a.promised, key)
	}
}

// Settle pays for those runs under way that have ended meanwhile.
func (a *Account) Settle(h *History) {
	for key := range a.promised {
		a.Charge(h.resultsOf(key))
	}
}

// Ended is the Tally without the runs that are still under way.
func (a *Account) Ended() Tally {
	tally := a.Tally
	tally.Runs -= len(a.promised)
	return tally
}

// HasEnded tells whether a batch is made and stored.
func (h *History) HasEnded(key string) bool { return h.resultsOf(key) != nil }

// resultsOf returns nil for a batch that has not ended.
func (h *History) resultsOf(key string) []Result {
	h.mu.Lock()
	batch := h.batches[key]
	h.mu.Unlock()
	if batch == nil {
		return nil
	}
	select {
	case <-batch.done:
		if batch.err == nil {
			return Entry{Key: key, Outcomes: batch.outcomes}.Results()
		}
	default:
	}
	return nil
}

// Keep stores an entry that the study has not made itself, and tells whether it is new.
func (h *History) Keep(ctx context.Context, entry Entry) (isNew bool, err error) {
	_, err = h.once(ctx, entry, func(<-chan struct{}) ([]Outcome, error) {
		isNew = true
		return entry.Outcomes, nil
	})
	return isNew, err
}
