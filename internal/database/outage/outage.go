// Package outage tells the faults of a database that pass from those that last.
package outage

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// Retry repeats an idempotent operation while PostgreSQL is out of
// reach, for up to ten minutes.
func Retry(ctx context.Context, do func() error) error {
	for deadline := time.Now().Add(10 * time.Minute); ; {
		err := do()
		if !isOutage(err) || time.Now().After(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Second):
		}
	}
}

// isOutage tells whether PostgreSQL is out of reach, perhaps only for a while.
func isOutage(err error) bool {
	var refused *pgconn.PgError
	if errors.As(err, &refused) {
		// Connection faults, shut-downs and start-ups, and too many connections.
		return strings.HasPrefix(refused.Code, "08") || strings.HasPrefix(refused.Code, "57P") || refused.Code == "53300"
	}
	var connect *pgconn.ConnectError
	var network *net.OpError
	return errors.As(err, &connect) || errors.As(err, &network) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed)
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
