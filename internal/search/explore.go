package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/search/space"
)

// pendingTrial is a trial between its proposal and the moment its result is used.
type pendingTrial struct {
	trial  Trial
	search *budgetSearch
	niche  *niche
	rival  *incumbent
	values []float64
	err    error
	done   chan struct{}
}

var errTimeUp = errors.New("the study's time is up")

// explore runs trials until a limit is reached.
//
// Trial n is proposed once exactly the trials up to n−Width have been applied.
// The course of a study is therefore a function of its settings, and resuming is
// a replay in which stored trials stand in for races.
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
		if trial == nil && t.timeIsUp() {
			stop(errTimeUp)
		}
		if trial == nil && !more && ctx.Err() != nil {
			break
		}
		p := t.open(number)
		pending = append(pending, p)
		if trial != nil {
			p.trial = *trial
			t.clock.resume(trial.Elapsed)
			close(p.done)
			continue
		}
		if p.trial.Params, err = t.propose(p.niche, p.niche.opened-1, number); err != nil {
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

// open assigns a trial to the budget that is furthest behind its share.
func (t *Search) open(number int) *pendingTrial {
	s := slices.MinFunc(t.searches, func(a, b *budgetSearch) int {
		return cmp.Compare(float64(a.opened)/a.share(), float64(b.opened)/b.share())
	})
	n := t.nextNiche(s)
	s.opened++
	n.opened++
	trial := Trial{Number: number, State: Running, Budget: s.budget, Niche: n.name()}
	return &pendingTrial{trial: trial, search: s, niche: n, rival: n.incumbent, done: make(chan struct{})}
}

func (t *Search) run(ctx context.Context, p *pendingTrial) (err error) {
	if err := t.save(ctx, p.trial); err != nil {
		return err
	}
	if p.values, err = t.race(ctx, &p.trial, p.niche.sample, p.rival); err != nil {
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

func (t *Search) apply(p *pendingTrial) {
	n, level := p.niche, p.rival.level+p.trial.Difference
	n.history = n.history.Add(space.Observation{Point: t.Dimensions.Point(p.trial.Params), Value: level})
	if p.trial.State == Complete && level < n.incumbent.level {
		n.incumbent = &incumbent{params: p.trial.Params, level: level, values: p.values}
	}
	p.search.runs += p.trial.Runs
	t.trials, t.built = t.trials+1, t.built+p.trial.Work
	t.report("searching")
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
