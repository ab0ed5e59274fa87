// Package dsn handles database addresses, which may hold passwords.
package dsn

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

// IsPostgres tells a PostgreSQL URL from a SQLite file name.
func IsPostgres(database string) bool {
	return strings.HasPrefix(database, "postgres://") || strings.HasPrefix(database, "postgresql://")
}

// Redact returns an address that is safe to show: a URL loses its user and its
// parameters. It does not parse, since a malformed URL has a password too.
func Redact(database string) string {
	scheme, rest, isURL := strings.Cut(database, "://")
	if !isURL {
		return database
	}
	if before, _, found := strings.Cut(rest, "password="); found {
		rest = before
	}
	rest, _, _ = strings.Cut(rest[strings.LastIndexByte(rest, '@')+1:], "?")
	return scheme + "://" + rest
}

// Scrub replaces an error that may quote the address.
func Scrub(err error, database string) error {
	var unparsed *pgconn.ParseConfigError
	if errors.As(err, &unparsed) {
		return errors.New("the URL is not valid; write special characters of a password as %XX")
	}
	// An unescaped slash puts part of a password into the host and the path.
	if _, rest, _ := strings.Cut(database, "://"); IsPostgres(database) && strings.Contains(rest[strings.IndexAny(rest+"/", "/?#"):], "@") {
		return errors.New("cannot connect; write special characters of a password as %XX")
	}
	return err
}

// ThroughOutages repeats an idempotent operation while PostgreSQL is out of
// reach, for up to ten minutes.
func ThroughOutages(ctx context.Context, do func() error) error {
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
