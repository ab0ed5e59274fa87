// Package postgres sets up connections to PostgreSQL so that no call can hang.
package postgres

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// A frozen server keeps its connections open and never answers, so each step has a deadline.
const (
	connectTimeout   = 10 * time.Second // unless the address has a connect_timeout
	statementTimeout = 20 * time.Second
	// PingTimeout is for whoever pings, which the statements' deadline does not cover.
	PingTimeout = 5 * time.Second
)

// Config parses an address of either form.
func Config(address string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(address)
	if err != nil {
		return nil, err
	}
	config.PingTimeout, config.ConnConfig.Tracer = PingTimeout, deadlines{}
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, connectTimeout)
	return config, nil
}

type (
	limitKey  struct{}
	cancelKey struct{}
)

// WithLimit gives the statements under a context another deadline each.
func WithLimit(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, limitKey{}, limit)
}

// deadlines is a tracer, since pgx runs each statement under the context that its
// tracer returns. That reaches the statements of GORM and River too.
type deadlines struct{}

func (deadlines) TraceQueryStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceQueryStartData) context.Context {
	limit, _ := ctx.Value(limitKey{}).(time.Duration)
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(limit, statementTimeout))
	return context.WithValue(ctx, cancelKey{}, cancel)
}

func (deadlines) TraceQueryEnd(ctx context.Context, _ *pgx.Conn, _ pgx.TraceQueryEndData) {
	if cancel, ok := ctx.Value(cancelKey{}).(context.CancelFunc); ok {
		cancel()
	}
}

var errPooledTransactions = errors.New("it is behind a pooler such as PgBouncer in transaction or statement mode, " +
	"where locks and notifications get lost; set pool_mode = session, or connect to the server itself")

// CheckSessions fails if connections do not each keep one session of the server.
func CheckSessions(ctx context.Context, config *pgx.ConnConfig) error {
	first, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer first.Close(ctx)
	session := func(conn *pgx.Conn) (pid uint32, err error) {
		err = conn.QueryRow(ctx, "SELECT pg_backend_pid()", pgx.QueryExecModeSimpleProtocol).Scan(&pid)
		return pid, err
	}
	// Only a pooler announces another process than the one that answers.
	before, err := session(first)
	if err != nil || before == first.PgConn().PID() {
		return err
	}
	second, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer second.Close(ctx)
	// An open transaction holds a session. If that was free to take, it is the first's.
	var refused *pgconn.PgError
	if _, err := second.Exec(ctx, "BEGIN"); errors.As(err, &refused) && refused.Code == "08P01" {
		return errPooledTransactions
	}
	other, errOther := session(second)
	after, errAfter := session(first)
	_, errEnd := second.Exec(ctx, "ROLLBACK")
	if errOther == nil && other == before || errAfter == nil && after != before {
		return errPooledTransactions
	}
	return cmp.Or(errOther, errAfter, errEnd)
}
