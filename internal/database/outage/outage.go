// Package outage tells the faults of a database that pass from those that last.
package outage

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// Retry repeats an idempotent operation while its fault is a passing one, for up to
// ten minutes.
func Retry(ctx context.Context, do func() error) error {
	for deadline := time.Now().Add(10 * time.Minute); ; {
		err := do()
		if ctx.Err() != nil || !IsPassing(err) || time.Now().After(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return errors.Join(ctx.Err(), err)
		case <-time.After(time.Second):
		}
	}
}

// IsPassing tells whether PostgreSQL is out of reach or has turned a statement
// down, perhaps only for now.
func IsPassing(err error) bool {
	var refused *pgconn.PgError
	if errors.As(err, &refused) {
		// Connection faults; deadlocks and serialisation; timeouts, shut-downs and start-ups;
		// a lock's timeout; too many connections; a standby that is not yet promoted.
		return slices.ContainsFunc([]string{"08", "40", "57", "55P03", "53300", "25006"}, func(code string) bool { return strings.HasPrefix(refused.Code, code) })
	}
	var connect *pgconn.ConnectError
	var network *net.OpError
	return errors.As(err, &connect) || errors.As(err, &network) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed) || pgconn.Timeout(err) || errors.Is(err, context.DeadlineExceeded)
}

// IsDiskFull tells whether a write failed for want of room.
func IsDiskFull(err error) bool {
	var refused *pgconn.PgError
	if errors.As(err, &refused) {
		return refused.Code == "53100"
	}
	// SQLite's error type exists only in builds with cgo, so its text is matched.
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) ||
		err != nil && (strings.Contains(err.Error(), "disk is full") || strings.Contains(err.Error(), syscall.ENOSPC.Error()))
}
