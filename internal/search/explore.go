package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

var errTimeUp = errors.New("the study's time is up")

// mostIdle trials in a row without a new run mean that a small space is used up.
const mostIdle = 30

// glanceEvery is how often a study that waits looks at the clock.
const glanceEvery = 100 * time.Millisecond

// exploration is the stage of the search.
//
// Trial n is proposed once exactly the trials up to n−lag have been applied. The course of a
// study is therefore a function of its settings, and resuming is a replay in which stored trials
// stand in for their runs.
type exploration struct {
	*Study
	stop    context.CancelCauseFunc // ends the trials under way
	trials  replay                  // the stored ones
	pending []*pendingTrial
	running sync.WaitGroup
}

func (s *Study) explore(ctx context.Context) error {
	if s.traits.Workers != nil {
		return s.exploreAsynchronously(ctx)
	}
	trialsCtx, stop := context.WithCancelCause(ctx)
	e := &exploration{Study: s, stop: stop, trials: replay{storage: s.Storage}}
	defer e.running.Wait()
	defer stop(nil)

	for number := 0; s.Trials == 0 || number < s.Trials; number++ {
		if err := e.applyUntil(trialsCtx, s.lag(number)-1); err != nil {
			return err
		}
		stored, more, err := e.trials.take(ctx, number)
		if err != nil {
			return err
		}
		if stored == nil && e.mustEnd() {
			stop(errTimeUp)
		}
		isLast := stored == nil && !more
		// A check is not cut short by the time limit, so that a resumed study finds it whole.
		if err := s.checkConvergence(ctx); err != nil {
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
	return e.Finish || e.timeIsUp() || e.Time > 0 && e.stored.hasEnded
}

// begin opens a trial, and runs or replays it. It declines a last one that the tuning budget cannot pay for.
func (e *exploration) begin(ctx context.Context, number int, stored *Trial, isLast bool) (begun bool, err error) {
	p, err := e.open(number, stored)
	if err != nil {
		return false, err
	}
	// Trials under way may turn out to cost less than is set aside for them.
	for len(e.pending) > 0 && !e.canAfford(p.mostRuns(), e.promisedRuns()) {
		if err := e.applyUntil(ctx, len(e.pending)-1); err != nil {
			return false, err
		}
	}
	if isLast && number > 0 && !e.canAfford(p.mostRuns(), 0) {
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

// lag is how many trials may be under way when the one with a number is proposed.
//
// A trial waits for the result of the one that many before it, whichever ends first, so that a
// seed gives one result. Runs can differ a hundredfold, and a slow one would idle the workers. So
// the runs under way grow in number, as far as the proposer can do without the latest results:
// up to a third of them, if the study is wide.
func (s *Study) lag(number int) int {
	const (
		wide         = 16 // from which on a third of the results is awaited
		slowestRun   = 30 // in mean runs: the longest that a lag is made to cover
		mostOverlap  = 4  // at the start, in runs for each worker
		awaitedOneIn = 3
	)
	if number <= 1 {
		return 1 // a broken target is found out at once
	}
	narrowness := float64(min(s.Width, wide)) / wide
	first := mostOverlap * narrowness * float64(s.Width)
	last := slowestRun * narrowness * float64(s.Width)
	runs := max(first, min(narrowness*float64(number)/awaitedOneIn, last))
	return max(s.Width, int(runs)/s.Target.BlockSize(slices.Max(s.Budgets), 0))
}

func (e *exploration) promisedRuns() (runs int) {
	for _, p := range e.pending {
		runs += p.mostRuns()
	}
	return runs
}

// replay takes a trial's runs from the history, if they are stored there. If they are missing,
// it was made on other runs than this search would choose.
func (e *exploration) replay(ctx context.Context, p *pendingTrial) {
	defer close(p.done)
	e.clock.resume(p.trial.Elapsed, float64(p.trial.Runs)*float64(p.trial.Budget))
	if p.search == nil || !p.hasStoredRuns() {
		return
	}
	stored := p.trial
	if p.measure(ctx, true) != nil {
		p.search = nil
	}
	p.trial = stored
}

func (e *exploration) run(ctx context.Context, p *pendingTrial) error {
	// A trial is shown while it runs. For a single run, that write would double the study's own cost.
	if !p.hasStoredRuns() {
		if err := e.save(ctx, p.trial); err != nil {
			return err
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err := p.measure(ctx, false); err != nil {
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
		switch {
		case p.err == nil:
			e.apply(p)
		case errors.Is(context.Cause(ctx), errTimeUp):
			e.account.Charge(p.results) // the trial is given up, but its runs may have ended
		default:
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
		case <-time.After(glanceEvery):
			if e.timeIsUp() {
				e.stop(errTimeUp)
			}
			e.report("searching")
		}
	}
}
