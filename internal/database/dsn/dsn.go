// Package dsn handles database addresses, which may hold passwords.
package dsn

import (
	"errors"
	"strings"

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
