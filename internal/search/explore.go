package search

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"
)

var errTimeUp = errors.New("the study's time is up")

// explore runs trials until a limit is reached.
//
// Trial n is proposed once exactly the trials up to n−Width have been applied.
// The course of a study is therefore a function of its settings, and resuming is
// a replay in which stored trials stand in for their runs.
func (t *Search) explore(outer context.Context) error {
	ctx, stop := context.WithCancelCause(outer)
	var racing sync.WaitGroup
	defer racing.Wait()
	defer stop(nil)

	stored := replay{storage: t.Storage}
	var pending []*pendingTrial
	applyFirst := func() error {
		p := pending[0]
		pending = pending[1:]
		t.await(p, stop)
		if p.err != nil && !errors.Is(context.Cause(ctx), errTimeUp) {
			return cmp.Or(context.Cause(ctx), p.err)
		}
		if p.err == nil {
			t.apply(p)
		}
		return nil
	}
	for number := 0; t.Trials == 0 || number < t.Trials; number++ {
		if len(pending) == t.Width {
			if err := applyFirst(); err != nil {
				return err
			}
		}
		trial, more, err := stored.take(outer, number)
		if err != nil {
			return err
		}
		if trial == nil && (t.Finish || t.timeIsUp()) {
			stop(errTimeUp)
		}
		if trial == nil && !more && ctx.Err() != nil {
			break
		}
		p := &pendingTrial{done: make(chan struct{})}
		if trial == nil || trial.Proposer != "" {
			p = t.open(number)
		}
		pending = append(pending, p)
		if trial != nil {
			p.trial = *trial
			t.clock.resume(trial.Elapsed)
			close(p.done)
			continue
		}
		if err := t.propose(p); err != nil {
			return err
		}
		racing.Go(func() {
			defer close(p.done)
			if p.err = t.run(ctx, p); p.err != nil {
				stop(p.err)
			}
		})
	}
	for len(pending) > 0 {
		if err := applyFirst(); err != nil {
			return err
		}
	}
	if cause := context.Cause(ctx); !errors.Is(cause, errTimeUp) {
		return cause
	}
	return outer.Err()
}

func (t *Search) run(ctx context.Context, p *pendingTrial) error {
	if err := t.save(ctx, p.trial); err != nil {
		return err
	}
	measure := t.race
	if p.pair != nil {
		measure = t.probe
	}
	if err := measure(ctx, p); err != nil {
		return err
	}
	p.trial.Elapsed = t.clock.elapsed()
	return t.save(ctx, p.trial)
}

func (t *Search) save(ctx context.Context, trial Trial) error {
	if t.Storage == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return t.Storage.Save(ctx, trial)
}

// await waits for a trial, and meanwhile keeps an eye on the time limit.
func (t *Search) await(p *pendingTrial, stop context.CancelCauseFunc) {
	for {
		select {
		case <-p.done:
			return
		case <-time.After(100 * time.Millisecond):
			if t.timeIsUp() {
				stop(errTimeUp)
			}
			t.report("searching")
		}
	}
}

// replay pages through the stored trials.
type replay struct {
	storage Storage
	page    []Trial
	ended   bool
}

// take returns the stored trial with this number, if any, and whether later ones
// are stored. Numbers must be asked for in order.
func (r *replay) take(ctx context.Context, number int) (trial *Trial, more bool, err error) {
	if len(r.page) == 0 && !r.ended && r.storage != nil {
		if r.page, err = r.storage.Finished(ctx, number, 500); err != nil {
			return nil, false, err
		}
		r.ended = len(r.page) == 0
	}
	if len(r.page) > 0 && r.page[0].Number == number {
		trial, r.page = &r.page[0], r.page[1:]
	}
	return trial, len(r.page) > 0, nil
}
