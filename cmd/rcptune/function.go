package main

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/tuner"
)

// callbacks runs a function that lives at the other end of a pipe.
type callbacks struct {
	mu      sync.Mutex
	last    int
	waiting map[int]chan callReply
}

// callReply has no cost if the function has failed, or returned infinity.
type callReply struct {
	ID      int      `json:"id"`
	Cost    *float64 `json:"cost"`
	Failure string   `json:"failure"`
	// Abort says that a process which calls the function has died.
	Abort bool `json:"abort"`
}

var errWorkerDied = errors.New("a process that called the function has died; the finished runs are stored, and the same call resumes")

func (c *callbacks) expect() (int, chan callReply) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.last++
	c.waiting[c.last] = make(chan callReply, 1)
	return c.last, c.waiting[c.last]
}

func (c *callbacks) deliver(reply callReply) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if waiting := c.waiting[reply.ID]; waiting != nil {
		waiting <- reply
		delete(c.waiting, reply.ID)
	}
}

func (p *pipe) callBack(ctx context.Context, call tuner.Call) (float64, error) {
	id, replies := p.callbacks.expect()
	p.send("call", struct {
		ID int `json:"id"`
		tuner.Call
	}{id, call})
	select {
	case <-ctx.Done():
		return 0, ctx.Err()
	case reply := <-replies:
		switch {
		case reply.Abort:
			p.abort(errWorkerDied)
			<-ctx.Done()
			return 0, ctx.Err()
		case reply.Failure != "":
			return 0, errors.New(reply.Failure)
		case reply.Cost == nil:
			return math.Inf(1), nil
		}
		return *reply.Cost, nil
	}
}

// readFunction makes the request one for the function that came with the pipe's request.
func (f *tuneFlags) readFunction(p *pipe, workers *int) error {
	if err := f.refuseSamplerFlags("a function"); err != nil {
		return err
	}
	p.function.Cost = p.callBack
	study, err := p.function.Study(tuner.Settings{})
	if err != nil {
		return err
	}
	source := study.Target.(program.Source)
	f.take(&studies.Program{Task: source.Task, Execute: source.Execute, Build: p.function.Build})
	*workers = 0 // nobody else can call it
	return nil
}

// functionPipe returns the pipe through which a function is to be tuned, if there is one.
func (f *tuneFlags) functionPipe() *pipe {
	if p, isPiped := f.cmd.ErrOrStderr().(*pipe); isPiped && p.function != nil {
		return p
	}
	return nil
}
