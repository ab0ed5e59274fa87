package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer/evolution"
	"github.com/rcptune/rcptune/internal/search/space"
)

// asynchronousExploration is the stage of the search, if the target has Workers.
//
// A trial is proposed whenever a worker is free, from the results that have come by then. Such a
// course cannot be replayed, so a resumed study learns from its stored runs in the order in which they ended.
type asynchronousExploration struct {
	exploration
	workers *history.Workers
	keys    map[*pendingTrial]string // of their runs
	unused  int                      // trials in a row that needed no worker
}

func (s *Study) exploreAsynchronously(ctx context.Context) error {
	if s.Proposer == evolution.Name {
		return fmt.Errorf("the proposer %s waits for its races, so it cannot be asynchronous", s.Proposer)
	}
	// Trials may outlast the search, so only the time limit ends them here. The workers end the rest with the study.
	trialsCtx, stop := context.WithCancelCause(ctx)
	e := &asynchronousExploration{exploration: exploration{Study: s, stop: stop}, workers: s.traits.Workers, keys: map[*pendingTrial]string{}}
	number, err := e.countStored(ctx)
	if err != nil {
		return err
	}
	for ; !e.isOver(); number++ {
		if err := e.awaitWorker(ctx); err != nil {
			return err
		}
		if err := e.applyEnded(ctx); err != nil {
			return err
		}
		if e.isOver() {
			break
		}
		if err := e.beginNext(trialsCtx, number); err != nil {
			return err
		}
	}
	if e.timeIsUp() {
		stop(errTimeUp)
	} else if e.knowsTooLittle() {
		err = e.workers.AwaitLast(ctx, func() bool { return !slices.ContainsFunc(e.pending, e.isUnderWay) })
	}
	return cmp.Or(err, e.applyEnded(ctx))
}

// countStored takes the stored trials into the study's totals, and returns the next trial's number.
func (e *asynchronousExploration) countStored(ctx context.Context) (next int, _ error) {
	for e.Storage != nil {
		page, err := e.Storage.Finished(ctx, next, pageSize)
		if err != nil {
			return 0, err
		} else if len(page) == 0 {
			break
		}
		for _, trial := range page {
			e.count(trial)
			e.searches[0].runs += trial.Runs
			e.clock.resume(trial.Elapsed, float64(trial.Runs))
			next = trial.Number + 1
		}
	}
	return max(next, e.stored.nextTrial), nil
}

func (e *asynchronousExploration) isOver() bool {
	hasItsTrials := e.Trials > 0 && e.Study.trials+len(e.pending) >= e.Trials
	if hasItsTrials || e.mustEnd() || e.stored.hasEnded || e.workers.AreDismissed() || e.unused >= mostIdle {
		return true
	}
	if e.knowsTooLittle() {
		return e.account.Left() < e.account.Mean()-history.Tolerance
	}
	return !e.canAfford(1, 0)
}

// knowsTooLittle holds while most trials are under way. Finalists would then be guesses, so the search
// goes on at the later stages' expense, and at last waits.
func (e *asynchronousExploration) knowsTooLittle() bool {
	return len(e.pending) > 0 && len(e.pending) >= e.Study.trials
}

// awaitWorker also returns when the time is up.
func (e *asynchronousExploration) awaitWorker(ctx context.Context) error {
	for !e.timeIsUp() {
		glance, cancel := context.WithTimeout(ctx, glanceEvery)
		err := e.workers.AwaitFree(glance)
		cancel()
		if ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded) {
			return cmp.Or(ctx.Err(), err)
		}
		e.report("searching")
	}
	return nil
}

func (e *asynchronousExploration) beginNext(ctx context.Context, number int) error {
	p, err := e.open(number, nil)
	if err != nil {
		return err
	}
	blocks, job := p.blocks(), p.jobs()[0]
	isEngaged, err := blocks.Engage(ctx, job, e.account)
	if err != nil || !isEngaged && e.workers.AreDismissed() {
		return err
	}
	if isEngaged {
		e.unused = 0
	} else {
		e.unused++
	}
	p.done = make(chan struct{})
	e.keys[p] = blocks.KeyOf(job)
	e.pending = append(e.pending, p)
	e.workers.Go(ctx, func(ctx context.Context) error {
		defer close(p.done)
		p.err = e.run(ctx, p)
		return p.err
	})
	return nil
}

func (e *asynchronousExploration) isUnderWay(p *pendingTrial) bool {
	return !e.history.HasEnded(e.keys[p])
}

// applyEnded learns from the trials that have ended, and from what the caller has told of earlier runs.
func (e *asynchronousExploration) applyEnded(ctx context.Context) error {
	var underWay []*pendingTrial
	for _, p := range e.pending {
		if e.isUnderWay(p) {
			underWay = append(underWay, p)
			continue
		}
		<-p.done // its run is stored, and its trial is about to be
		if p.err == nil {
			e.apply(p)
		}
		delete(e.keys, p)
	}
	e.pending = underWay
	if e.traits.Earlier == nil {
		return nil
	}
	return e.searches[0].takeEarlier(ctx, e.traits.Earlier())
}

// takeEarlier stores some results and learns from them. They may share no instance and seed with
// the study's own runs, so the best on a few instances are also tried again.
func (b *budgetSearch) takeEarlier(ctx context.Context, entries []history.Entry) error {
	const mostTried = 3
	slices.SortStableFunc(entries, func(x, y history.Entry) int { return cmp.Compare(x.Outcomes[0].Value(), y.Outcomes[0].Value()) })
	var best []space.Params
	hasBest := map[string]bool{}
	for _, entry := range entries {
		isNew, err := b.study.history.Keep(ctx, entry)
		if err != nil {
			return err
		} else if !isNew {
			continue
		}
		b.inherit(entry)
		if o := entry.Outcomes[0]; !hasBest[o.Instance] && !o.Failed && b.byKey[o.Instance] != nil {
			hasBest[o.Instance] = true
			best = append(best, entry.Params)
		}
	}
	best = space.Distinct(best)
	b.clusters[0].enqueue(best[:min(len(best), mostTried)]...)
	return nil
}
