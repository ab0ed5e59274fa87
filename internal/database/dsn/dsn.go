// Package dsn handles database addresses, which may hold passwords.
package dsn

import (
	"errors"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

var (
	postgresURL = regexp.MustCompile(`^postgres(ql)?://`)
	// keywords marks libpq's other form, as in "host=db user=lab".
	keywords = regexp.MustCompile(`(?i)(^|[\s;])(host|hostaddr|port|dbname|user|password|passfile|service|sslmode)\s*=`)
	// harmless are the settings of that form that may be shown.
	harmless = regexp.MustCompile(`(?:^|\s)((?:host|port|dbname|service)=[\w./:-]+)`)
	secret   = regexp.MustCompile(`(?is)password\s*=.*`)
)

// IsPostgres tells a PostgreSQL address, of either form, from a SQLite file name.
func IsPostgres(database string) bool {
	return postgresURL.MatchString(database) || keywords.MatchString(database)
}

// Redact returns an address that is safe to show: a URL loses its user and its
// parameters. It does not parse, since a malformed URL has a password too.
func Redact(database string) string {
	scheme, rest, isURL := strings.Cut(database, "://")
	if keywords.MatchString(database) && !postgresURL.MatchString(database) {
		shown := []string{"PostgreSQL"}
		for _, match := range harmless.FindAllStringSubmatch(secret.ReplaceAllString(database, ""), -1) {
			shown = append(shown, match[1])
		}
		return strings.Join(shown, " ")
	} else if !isURL {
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
	if !postgresURL.MatchString(database) && IsPostgres(database) && (errors.As(err, &unparsed) || strings.Contains(database, ";")) {
		return errors.New("the address is not valid; separate its settings with spaces, and put a value with spaces in single quotes")
	} else if errors.As(err, &unparsed) {
		return errors.New("the URL is not valid; write special characters of a password as %XX")
	}
	// An unescaped slash puts part of a password into the host and the path.
	if _, rest, _ := strings.Cut(database, "://"); postgresURL.MatchString(database) && strings.Contains(rest[strings.IndexAny(rest+"/", "/?#"):], "@") {
		return errors.New("cannot connect; write special characters of a password as %XX")
	}
	return err
}
