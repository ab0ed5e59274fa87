package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

var (
	errTimeUp    = errors.New("the study's time is up")
	errNotStored = errors.New("the run is not in the ledger")
)

// mostIdle trials in a row without a new run mean that a small space is used up.
const mostIdle = 30

// exploration is the stage of the search.
//
// Trial n is proposed once exactly the trials up to n−lag have been applied. The course of a
// study is therefore a function of its settings, and resuming is a replay in which stored trials
// stand in for their runs.
type exploration struct {
	*Study
	stop    context.CancelCauseFunc // ends the trials under way
	stored  replay
	pending []*pendingTrial
	running sync.WaitGroup
}

func (s *Study) explore(ctx context.Context) error {
	trialsCtx, stop := context.WithCancelCause(ctx)
	e := &exploration{Study: s, stop: stop, stored: replay{storage: s.Storage}}
	defer e.running.Wait()
	defer stop(nil)

	for number := 0; s.Trials == 0 || number < s.Trials; number++ {
		if err := e.applyUntil(trialsCtx, s.traits.Pace.lag(s.Width, number)-1); err != nil {
			return err
		}
		stored, more, err := e.stored.take(ctx, number)
		if err != nil {
			return err
		}
		if stored == nil && e.mustEnd() {
			stop(errTimeUp)
		}
		isLast := stored == nil && !more
		// A check is not cut short by the time limit, so that a resumed study finds it whole.
		if err := s.watch(ctx, !isLast || trialsCtx.Err() != nil); err != nil {
			return err
		}
		if isLast && (trialsCtx.Err() != nil || s.idle >= mostIdle || s.endsByConvergence()) {
			break
		}
		if begun, err := e.begin(trialsCtx, number, stored, isLast); err != nil {
			return err
		} else if !begun {
			break
		}
	}
	if err := e.applyUntil(trialsCtx, 0); err != nil {
		return err
	}
	if cause := context.Cause(trialsCtx); !errors.Is(cause, errTimeUp) {
		return cause
	}
	return ctx.Err()
}

// mustEnd also holds for a study that was interrupted after its time had ended the search.
func (e *exploration) mustEnd() bool {
	return e.Finish || e.timeIsUp() || e.Time > 0 && e.ledger.isClosing
}

// begin opens a trial, and runs or replays it. It declines a last one that the allowance cannot pay for.
func (e *exploration) begin(ctx context.Context, number int, stored *Trial, isLast bool) (begun bool, err error) {
	p := new(pendingTrial)
	if stored != nil && e.isForeign(*stored) {
		p.trial = *stored
	} else if p, err = e.open(number, stored); err != nil {
		return false, err
	}
	// Trials under way may turn out to cost less than is set aside for them.
	for len(e.pending) > 0 && !e.canAfford(e.promisedRuns()+p.mostRuns()) {
		if err := e.applyUntil(ctx, len(e.pending)-1); err != nil {
			return false, err
		}
	}
	if isLast && number > 0 && !e.canAfford(p.mostRuns()) {
		return false, nil
	}
	p.done = make(chan struct{})
	e.pending = append(e.pending, p)
	if stored != nil {
		e.replay(ctx, p)
		return true, nil
	}
	e.running.Go(func() {
		defer close(p.done)
		if p.err = e.run(ctx, p); p.err != nil {
			e.stop(p.err)
		}
	})
	return true, nil
}

// isForeign tells whether a stored trial is from a search that took another course, as an earlier release's did.
func (e *exploration) isForeign(trial Trial) bool {
	hasSearch := slices.ContainsFunc(e.searches, func(b *budgetSearch) bool { return b.budget == trial.Budget })
	return !hasSearch || trial.Proposer == "" || e.ledger.inherited != nil && trial.Number < e.ledger.firstTrial
}

func (e *exploration) promisedRuns() (runs int) {
	for _, p := range e.pending {
		runs += p.mostRuns()
	}
	return runs
}

// replay takes a batch's result from its trial, and single runs from the ledger.
func (e *exploration) replay(ctx context.Context, p *pendingTrial) {
	defer close(p.done)
	e.clock.resume(p.trial.Elapsed)
	if p.search != nil && e.traits.Pace.runsSingly() {
		stored := p.trial
		p.offCourse = e.measure(ctx, p, e.ledger.stored) != nil
		p.trial = stored
	}
}

func (e *exploration) run(ctx context.Context, p *pendingTrial) error {
	var run runner
	if e.traits.Pace.runsSingly() {
		run = e.recorded(Label{Stage: SearchStage, Trial: new(p.trial.Number)})
	} else {
		run = func(ctx context.Context, algorithm Algorithm, batch Batch) ([]measured, error) {
			defer e.metered(SearchStage, batch)
			return unrecorded(ctx, algorithm, batch)
		}
		// A batch is shown while it runs. For a single run, that write would double the study's own cost.
		if err := e.save(ctx, p.trial); err != nil {
			return err
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err := e.measure(ctx, p, run); err != nil {
		return err
	}
	p.trial.Elapsed = e.clock.elapsed()
	return e.save(ctx, p.trial)
}

func (e *exploration) save(ctx context.Context, trial Trial) error {
	if e.Storage == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return e.Storage.Save(ctx, trial)
}

// applyUntil applies the oldest trials until no more than some are pending.
func (e *exploration) applyUntil(ctx context.Context, left int) error {
	for len(e.pending) > left {
		p := e.pending[0]
		e.pending = e.pending[1:]
		e.await(p)
		if p.err == nil {
			e.apply(p)
		} else if !errors.Is(context.Cause(ctx), errTimeUp) {
			return cmp.Or(context.Cause(ctx), p.err)
		}
	}
	return nil
}

// await waits for a trial, and meanwhile keeps an eye on the time limit.
func (e *exploration) await(p *pendingTrial) {
	for {
		select {
		case <-p.done:
			return
		case <-time.After(100 * time.Millisecond):
			if e.timeIsUp() {
				e.stop(errTimeUp)
			}
			e.report("searching")
		}
	}
}
