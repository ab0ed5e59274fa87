package program

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search/history"
)

// Exchange lets the caller make a study's runs: it asks for them, and tells their results in any order.
// The study is asynchronous, and each question stands for one free worker. It is safe for concurrent use.
type Exchange struct {
	task    *Task
	names   map[string]string
	workers *history.Workers
	offers  chan *ticket
	ended   chan struct{}
	end     func()

	asking sync.Mutex

	mu      sync.Mutex
	asked   int
	untold  map[int]*ticket
	earlier []history.Entry
}

// ticket is a run between its question and its answer.
type ticket struct {
	call   Call
	answer chan Answer
}

// NewExchange returns a function's task as a source whose runs go through an exchange.
func NewExchange(task *Task) Source {
	x := &Exchange{
		task: task, names: task.ownNames(), workers: history.OnRequest(),
		offers: make(chan *ticket), ended: make(chan struct{}), untold: map[int]*ticket{},
	}
	x.end = sync.OnceFunc(func() { close(x.ended) })
	return Source{Task: task, Execute: x.execute, Exchange: x}
}

func (x *Exchange) execute(ctx context.Context, call Call) (Result, error) {
	t := &ticket{call, make(chan Answer, 1)}
	select {
	case x.offers <- t:
	case <-ctx.Done():
		return Result{}, ctx.Err()
	}
	began := time.Now()
	select {
	case answer := <-t.answer:
		return x.task.resultOf(answer, time.Since(began)), nil
	case <-ctx.Done():
		return Result{}, ctx.Err()
	}
}

// Ask returns the next run with its number, which is 0 if the study has none left to give. It never waits for a result.
func (x *Exchange) Ask(ctx context.Context) (number int, _ FunctionCall) {
	x.asking.Lock()
	defer x.asking.Unlock()
	if !x.workers.Request(ctx) {
		return 0, FunctionCall{}
	}
	select {
	case t := <-x.offers:
		x.mu.Lock()
		defer x.mu.Unlock()
		x.asked++
		x.untold[x.asked] = t
		return x.asked, FunctionCall{maps.Clone(t.call.Params), x.names[t.call.Instance], t.call.Seed, t.call.Bound}
	case <-x.ended:
	case <-ctx.Done():
	}
	return 0, FunctionCall{}
}

// Tell returns once the result is stored, or at once if the study has ended without it.
func (x *Exchange) Tell(number int, answer Answer) error {
	x.mu.Lock()
	t := x.untold[number]
	delete(x.untold, number)
	x.mu.Unlock()
	if t == nil {
		return fmt.Errorf("run %d has been told already, or is not of this study", number)
	}
	t.answer <- answer
	<-t.call.stored
	return nil
}

// TellEarlier takes the result of a run that the study has not asked for. It costs none of the tuning budget.
func (x *Exchange) TellEarlier(run FunctionCall, answer Answer) error {
	at := slices.IndexFunc(x.task.Instances, func(in scenario.Instance) bool { return in.Name == run.Instance })
	if at < 0 {
		return fmt.Errorf("there is no instance %q", run.Instance)
	}
	params, err := x.task.Complete(run.Params)
	if err != nil {
		return err
	}
	call := Call{Params: params, Instance: x.task.Instances[at].Key, Seed: run.Seed, Bound: x.task.Bounds.Max}
	outcome := x.task.judge(call, x.task.resultOf(answer, 0))
	entry := history.Entry{
		Key: hashOf([]any{params.Key(), call.Instance, call.Seed, outcome.Value()}), Label: history.Label{Stage: history.EarlierStage},
		Budget: 1, Params: params, Outcomes: []history.Outcome{outcome},
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	x.earlier = append(x.earlier, entry)
	return nil
}

func (x *Exchange) takeEarlier() []history.Entry {
	x.mu.Lock()
	defer x.mu.Unlock()
	entries := x.earlier
	x.earlier = nil
	return entries
}

// Close lets the study end on the results that it has. It must also be called if the study ends by itself.
func (x *Exchange) Close() {
	x.workers.Dismiss()
	x.end()
}
