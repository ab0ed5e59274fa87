package main

import (
	"context"

	"github.com/rcptune/rcptune/internal/program"
)

// exchangeRequest is one call of a Python Study, during its tune command. Each gets one exchangeReply.
type exchangeRequest struct {
	Ask  bool       `json:"ask"`
	Tell *callReply `json:"tell"`
	// Earlier, beside Tell, is a run that was not asked for.
	Earlier  *program.FunctionCall `json:"earlier"`
	Maximize bool                  `json:"maximize"`
	Close    bool                  `json:"close"`
}

type exchangeReply struct {
	Number int                  `json:"number"`
	Run    program.FunctionCall `json:"run"`
	Error  string               `json:"error"`
}

func (p *pipe) serveExchange(ctx context.Context, request exchangeRequest) {
	var reply exchangeReply
	var err error
	switch x := p.exchange.Load(); {
	case x == nil:
	case request.Ask:
		reply.Number, reply.Run = x.Ask(ctx)
	case request.Earlier != nil:
		err = x.TellEarlier(*request.Earlier, request.Tell.answer(request.Maximize))
	case request.Tell != nil:
		err = x.Tell(request.Tell.ID, request.Tell.answer(request.Maximize))
	case request.Close:
		x.Close()
	}
	if err != nil {
		reply.Error = err.Error()
	}
	p.send("exchanged", reply)
}

// opened tells a Python Study that it may begin to ask.
func (p *pipe) opened(study string) {
	if p.exchange.Load() != nil {
		p.send("opened", study)
	}
}
