// Package store keeps instances, studies, trials and policy versions in SQLite
// or PostgreSQL.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/pressly/goose/v3"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/rcptune/rcptune/internal/database/dsn"
	"github.com/rcptune/rcptune/migrations"
)

// ErrNotFound reports a study, run or policy version that is not stored.
var ErrNotFound = errors.New("not found")

// Store is an open database. It is safe for concurrent use, also beside other
// processes.
type Store struct {
	db   *gorm.DB
	sql  *sql.DB
	name string // without any password
	path string // of the SQLite file; empty on PostgreSQL

	onNetwork bool

	// writers bounds concurrent transactions. SQLite takes one at a time, and
	// waiting here beats its polling. On PostgreSQL each needs a connection.
	writers chan struct{}
}

// Open opens a SQLite file or a PostgreSQL address, and creates or upgrades its
// schema. It refuses a database that a newer version has written.
func Open(ctx context.Context, database string) (*Store, error) {
	s := &Store{name: dsn.Redact(database), writers: make(chan struct{}, 1)}
	open := s.openSQLite
	if dsn.IsPostgres(database) {
		open, s.writers = s.openPostgres, make(chan struct{}, postgresWriters)
	}
	if err := open(ctx, database); err != nil {
		if s.sql != nil {
			_ = s.sql.Close()
		}
		return nil, fmt.Errorf("database %s: %w", s.name, dsn.Scrub(err, database))
	}
	return s, nil
}

// OpenExisting is Open, except that it creates no SQLite file.
func OpenExisting(ctx context.Context, database string) (*Store, error) {
	if _, err := os.Stat(database); !dsn.IsPostgres(database) && errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("database %s does not exist; `rcptune tune` creates it", dsn.Redact(database))
	}
	return Open(ctx, database)
}

// String names the database, without any password.
func (s *Store) String() string { return s.name }

// Close closes the database.
func (s *Store) Close() error { return s.sql.Close() }

// Ping checks that the database can be read, within a few seconds.
func (s *Store) Ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	if s.path != "" {
		return s.explain(s.pingSQLite(ctx))
	}
	return s.explain(s.sql.QueryRowContext(ctx, pingQuery).Scan(new(int)))
}

const pingQuery = "SELECT COUNT(*) FROM studies"

// OnNetwork tells whether the database is a file on a network file system. It
// then has no write-ahead log, so that readers and writers wait for each other.
func (s *Store) OnNetwork() bool { return s.onNetwork }

func (s *Store) connect(dialector gorm.Dialector) (err error) {
	if s.db, err = gorm.Open(dialector, &gorm.Config{Logger: logger.Discard, SkipDefaultTransaction: true, DisableAutomaticPing: true}); err != nil {
		return err
	}
	s.sql, err = s.db.DB()
	return err
}

func (s *Store) migrate(ctx context.Context, dialect goose.Dialect, folder string) error {
	files, err := fs.Sub(migrations.Files, folder)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, s.sql, files)
	if err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if current > known {
		return fmt.Errorf("a newer rcptune wrote it (schema %d, this one knows %d); upgrade rcptune", current, known)
	}
	_, err = provider.Up(ctx)
	return err
}

// write runs a transaction.
func (s *Store) write(ctx context.Context, do func(tx *gorm.DB) error) error {
	select {
	case s.writers <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { <-s.writers }()
	return s.explain(s.db.WithContext(ctx).Transaction(do))
}

func (s *Store) explain(err error) error {
	if err == nil {
		return nil
	} else if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("database %s: it does not answer: %w", s.name, err)
	}
	return fmt.Errorf("database %s: %w", s.name, err)
}

// first reads one row into row, or fails with ErrNotFound.
func (s *Store) first(query *gorm.DB, row any, what string) error {
	if err := query.Take(row).Error; !errors.Is(err, gorm.ErrRecordNotFound) {
		return s.explain(err)
	}
	return fmt.Errorf("%s: %w in %s", what, ErrNotFound, s.name)
}
