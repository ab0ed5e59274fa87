package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	dialect "gorm.io/driver/postgres"

	"github.com/rcptune/rcptune/internal/database/postgres"
)

const (
	postgresWriters = 4
	// bulkLimit is the deadline of a statement that goes through a whole table.
	bulkLimit = time.Hour
)

func (s *Store) openPostgres(ctx context.Context, url string) error {
	config, err := postgres.Config(url)
	if err != nil {
		return err
	}
	if err := postgres.CheckSessions(ctx, config.ConnConfig); err != nil {
		return err
	}
	// The driver's own ping of an idle connection has no deadline, so this one replaces it.
	pool := stdlib.OpenDB(*config.ConnConfig, stdlib.OptionShouldPing(func(ctx context.Context, idle stdlib.ShouldPingParams) bool {
		if idle.IdleDuration < time.Second {
			return false
		}
		ctx, cancel := context.WithTimeout(ctx, postgres.PingTimeout)
		defer cancel()
		return idle.Conn.Ping(ctx) != nil // the connection is then closed, and the driver's ping fails at once
	}))
	if err := s.connect(dialect.New(dialect.Config{Conn: pool})); err != nil {
		return err
	}
	// Each held lock keeps a connection, so there is no upper limit to starve on.
	s.sql.SetMaxIdleConns(postgresWriters + 2)
	s.sql.SetConnMaxIdleTime(10 * time.Second)
	conn, err := s.lockSession(ctx, "schema", time.Minute)
	if err != nil {
		return err
	}
	defer hangUp(conn)
	return s.migrate(postgres.WithLimit(ctx, bulkLimit), goose.DialectPostgres, "postgres")
}
