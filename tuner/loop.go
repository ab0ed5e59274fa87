package tuner

import (
	"cmp"
	"context"
	"sync"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/policy"
)

// Loop is a study whose runs the caller makes: it asks for them, several at a time if it likes, and
// tells their results in any order. One that is never told holds nothing up. It is safe for concurrent use.
type Loop struct {
	// Study may be given a storage and limits, before the first Ask.
	Study Study

	exchange *program.Exchange
	start    sync.Once
	ended    chan struct{}
	learned  *policy.Policy
	err      error
}

// Request is a Call that a Loop has handed out.
type Request struct {
	Call
	// Number counts the runs from 1.
	Number int
}

// Loop returns a study of the function's parameters and instances. Cost and Workers are not used.
func (f Function) Loop(settings Settings) (*Loop, error) {
	task, err := f.task(settings)
	if err != nil {
		return nil, err
	}
	source := program.NewExchange(task)
	return &Loop{Study: Study{Settings: settings, Target: source}, exchange: source.Exchange, ended: make(chan struct{})}, nil
}

// begin runs the study in the background, for as long as the first context that it gets lasts.
func (l *Loop) begin(ctx context.Context) {
	l.start.Do(func() {
		go func() {
			defer close(l.ended)
			defer l.exchange.Close()
			l.learned, l.err = l.Study.Run(ctx)
		}()
	})
}

// Ask returns the next run, or false if there is none left or the study has failed. It never waits for a result.
// The first call begins the study, which ends with that call's context at the latest.
func (l *Loop) Ask(ctx context.Context) (Request, bool) {
	l.begin(ctx)
	number, call := l.exchange.Ask(ctx)
	return Request{callOf(call), number}, number > 0
}

// Tell takes a run's cost, or why it has failed, and whatever has been put in its Figures.
func (l *Loop) Tell(run Request, cost float64, failure error) error {
	return l.exchange.Tell(run.Number, program.Answer{Cost: cost, Figures: run.Figures, Err: failure})
}

// TellEarlier takes the cost of a run that the study has not asked for. It guides the search, and is not counted among the runs.
func (l *Loop) TellEarlier(call Call, cost float64) error {
	run := program.FunctionCall{Params: numbersAsFloats(call.Params), Instance: cmp.Or(call.Instance, scenario.NoInstance), Seed: call.Seed}
	return l.exchange.TellEarlier(run, program.Answer{Cost: cost, Figures: call.Figures})
}

// Result ends the study on what it has been told, and returns its policy.
func (l *Loop) Result(ctx context.Context) (*policy.Policy, error) {
	l.begin(ctx)
	l.exchange.Close()
	<-l.ended
	return l.learned, l.err
}
