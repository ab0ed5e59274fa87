package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/pflag"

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
	// Died says that the process which made the call has ended under it.
	Died bool `json:"died"`
}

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
		case reply.Died:
			return 0, fmt.Errorf("%s, %s", program.Died, reply.Failure)
		case reply.Failure != "":
			return 0, errors.New(reply.Failure)
		case reply.Cost == nil:
			return math.Inf(1), nil
		}
		return *reply.Cost, nil
	}
}

// functionFlags are the flags of tune that mean something for a function.
var functionFlags = []string{"study", "db", "out", "format", "seed", "proposer", "width", "max-classes", "trials", "time", "retune", "finish"}

// readFunction makes the request one for the function that came with the pipe's request.
func (f *tuneFlags) readFunction(p *pipe, workers *int) (err error) {
	f.cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(functionFlags, flag.Name) {
			err = usagef("the keyword %s does not go with a function", strings.ReplaceAll(flag.Name, "-", "_"))
		}
	})
	if err != nil {
		return err
	}
	for i, names := range p.function.Gaps {
		for _, name := range names {
			p.function.Instances[i].Features[name] = math.NaN()
		}
	}
	p.function.Cost = p.callBack
	study, err := p.function.Study(tuner.Settings{})
	if err != nil {
		return err
	}
	source := study.Target.(program.Source)
	source.Types = p.function.Types
	if note := source.GapNote(); note != "" {
		warn(f.cmd, "warning: %s", note)
	}
	f.take(&studies.Program{Task: source.Task, Execute: source.Execute})
	*workers = 0 // nobody else can call it
	return nil
}

// nameFunction gives a function the study and the file that the user has not chosen.
func (f *tuneFlags) nameFunction(r studies.Runner, file *string) (err error) {
	p := f.functionPipe()
	if p == nil {
		return nil
	}
	if !f.cmd.Flags().Changed("study") {
		function := f.request.Subject.(*studies.Program)
		if f.request.Name, err = r.NameFor(f.cmd.Context(), p.function.Stem, function, warner(f.cmd)); err != nil {
			return err
		}
	}
	if !f.cmd.Flags().Changed("out") {
		*file = f.request.Name + ".json"
	}
	return nil
}

// functionPipe returns the pipe through which a function is to be tuned, if there is one.
func (f *tuneFlags) functionPipe() *pipe {
	if p, isPiped := f.cmd.ErrOrStderr().(*pipe); isPiped && p.function != nil {
		return p
	}
	return nil
}
