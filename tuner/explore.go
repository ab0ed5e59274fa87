package tuner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/space"
)

// flight is a trial between its proposal and the moment its result is used.
type flight struct {
	trial  Trial
	search *search
	niche  *niche
	rival  *contender
	values []float64
	err    error
	landed chan struct{}
}

var errTimeUp = errors.New("the study's time is up")

// explore runs trials until a limit is reached.
//
// Trial n is proposed once exactly the trials up to n−Width have been applied.
// The course of a study is therefore a function of its settings, and resuming is
// a replay in which stored trials stand in for races.
func (t *tuning) explore(outer context.Context) error {
	ctx, stop := context.WithCancelCause(outer)
	var racing sync.WaitGroup
	defer racing.Wait()
	defer stop(nil)

	stored := replay{storage: t.Storage}
	var flights []*flight
	landFirst := func() error {
		f := flights[0]
		flights = flights[1:]
		t.await(f, stop)
		if f.err != nil && !errors.Is(context.Cause(ctx), errTimeUp) {
			return cmp.Or(context.Cause(ctx), f.err)
		}
		if f.err == nil {
			t.apply(f)
		}
		return nil
	}
	for number := 0; t.Trials == 0 || number < t.Trials; number++ {
		if len(flights) == t.Width {
			if err := landFirst(); err != nil {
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
		f := t.open(number)
		flights = append(flights, f)
		if trial != nil {
			f.trial = *trial
			t.clock.resume(trial.Elapsed)
			close(f.landed)
			continue
		}
		if f.trial.Params, err = t.propose(f.niche, f.niche.opened-1, number); err != nil {
			return err
		}
		racing.Go(func() {
			defer close(f.landed)
			if f.err = t.fly(ctx, f); f.err != nil {
				stop(f.err)
			}
		})
	}
	for len(flights) > 0 {
		if err := landFirst(); err != nil {
			return err
		}
	}
	if cause := context.Cause(ctx); !errors.Is(cause, errTimeUp) {
		return cause
	}
	return outer.Err()
}

// open assigns a trial to the budget that is furthest behind its share.
func (t *tuning) open(number int) *flight {
	s := slices.MinFunc(t.searches, func(a, b *search) int {
		return cmp.Compare(float64(a.opened)/a.share(), float64(b.opened)/b.share())
	})
	n := t.nextNiche(s)
	s.opened++
	n.opened++
	trial := Trial{Number: number, State: Running, Budget: s.budget, Niche: n.name()}
	return &flight{trial: trial, search: s, niche: n, rival: n.incumbent, landed: make(chan struct{})}
}

func (t *tuning) fly(ctx context.Context, f *flight) (err error) {
	if err := t.save(ctx, f.trial); err != nil {
		return err
	}
	if f.values, err = t.race(ctx, &f.trial, f.niche.sample, f.rival); err != nil {
		return err
	}
	f.trial.Elapsed = t.clock.elapsed()
	return t.save(ctx, f.trial)
}

func (t *tuning) save(ctx context.Context, trial Trial) error {
	if t.Storage == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return t.Storage.Save(ctx, trial)
}

// await waits for a flight, and meanwhile keeps an eye on the time limit.
func (t *tuning) await(f *flight, stop context.CancelCauseFunc) {
	for {
		select {
		case <-f.landed:
			return
		case <-time.After(100 * time.Millisecond):
			if t.timeIsUp() {
				stop(errTimeUp)
			}
			t.report("searching")
		}
	}
}

func (t *tuning) apply(f *flight) {
	n, level := f.niche, f.rival.level+f.trial.Difference
	n.history = n.history.Add(space.Observation{Point: t.space.Point(f.trial.Params), Value: level})
	if f.trial.State == Complete && level < n.incumbent.level {
		n.incumbent = &contender{params: f.trial.Params, level: level, values: f.values}
	}
	f.search.runs += f.trial.Runs
	t.trials, t.built = t.trials+1, t.built+f.trial.Schedules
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
