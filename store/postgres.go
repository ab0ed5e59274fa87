package store

import (
	"context"
	"time"

	"github.com/pressly/goose/v3"
	"gorm.io/driver/postgres"
)

const postgresWriters = 4

func (s *Store) openPostgres(ctx context.Context, url string) error {
	if err := s.connect(postgres.Open(url)); err != nil {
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
	return s.migrate(ctx, goose.DialectPostgres, "postgres")
}
