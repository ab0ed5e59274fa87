package cluster

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/database/postgres"
	"github.com/rcptune/rcptune/internal/work"
)

// link knows whether the database answers, and logs one line for a loss and one for the recovery.
type link struct {
	log  *slog.Logger
	ping func(context.Context) error

	mu        sync.Mutex
	lostAt    time.Time // zero while it answers
	recovered time.Time
}

// aftermath is how long connections that the outage has broken may still fail.
const aftermath = 2 * heartbeat

// watch looks more often during an outage, so that its end is told promptly.
func (l *link) watch(ctx context.Context) {
	for ctx.Err() == nil {
		pause := heartbeat
		if !l.check(ctx) {
			pause = time.Second
		}
		work.Wait(ctx, pause, nil)
	}
}

// check tells whether the database answers now.
func (l *link) check(ctx context.Context) bool {
	pinging, cancel := context.WithTimeout(ctx, postgres.PingTimeout)
	defer cancel()
	err := l.ping(pinging)
	l.mu.Lock()
	defer l.mu.Unlock()
	switch wasLost := !l.lostAt.IsZero(); {
	case ctx.Err() != nil:
	case err != nil && !wasLost:
		l.lostAt = time.Now()
		l.log.Warn("the database is out of reach; waiting for it", "error", err)
	case err == nil && wasLost:
		l.log.Info("the database is back", "after", time.Since(l.lostAt).Round(time.Second))
		l.lostAt, l.recovered = time.Time{}, time.Now()
	}
	return err == nil
}

// explainsErrors tells whether an outage is under way, or only just over.
func (l *link) explainsErrors(ctx context.Context) bool {
	l.mu.Lock()
	isKnown := !l.lostAt.IsZero() || time.Since(l.recovered) < aftermath
	l.mu.Unlock()
	return isKnown || !l.check(ctx)
}

// quiet passes on only River's warnings and errors, and none of the many that an outage causes.
type quiet struct {
	slog.Handler
	link *link
}

func (quiet) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }

func (q quiet) Handle(ctx context.Context, record slog.Record) error {
	if q.link.explainsErrors(context.WithoutCancel(ctx)) {
		return nil
	}
	return q.Handler.Handle(ctx, record)
}

func (q quiet) WithAttrs(attributes []slog.Attr) slog.Handler {
	return quiet{q.Handler.WithAttrs(attributes), q.link}
}
