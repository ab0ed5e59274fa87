package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pressly/goose/v3"
	"gorm.io/driver/sqlite"

	"github.com/rcptune/rcptune/internal/database/netfs"
	"github.com/rcptune/rcptune/internal/dbfile"
)

// Full sync makes each commit durable, and immediate transactions queue instead of
// failing as "locked". The page cache is small, or memory would grow with the file
// for each connection.
const sqliteOptions = "_synchronous=FULL&_txlock=immediate&_busy_timeout=60000&_foreign_keys=on&_cache_size=-256"

func (s *Store) openSQLite(ctx context.Context, path string) (err error) {
	switch {
	case !hasCgo:
		return errors.New("SQLite needs cgo, and this rcptune was built without it: install a C compiler and rebuild with CGO_ENABLED=1, or use a postgres:// database")
	case path == "" || strings.Contains(path, "://"):
		return errors.New("give a file name or a postgres:// URL")
	}
	if s.path, err = filepath.Abs(path); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(s.path), 0o755); err != nil {
		return err
	}
	if resolved, err := filepath.EvalSymlinks(s.path); err == nil {
		s.path = resolved // so that every name of the file shares its locks
	}
	release, err := s.lockFile(ctx, "schema", time.Minute)
	if err != nil {
		return err
	}
	defer release()
	dbfile.Opened(s.path)
	// With a write-ahead log readers never wait. But it needs shared memory, and two
	// machines that each had their own would corrupt the file.
	journal := "WAL"
	if s.onNetwork = isOnNetwork(filepath.Dir(s.path)); s.onNetwork {
		journal = "DELETE"
	}
	if err := s.connect(sqlite.Open(sqliteAddress(filepath.ToSlash(s.path), sqliteOptions+"&_journal_mode="+journal))); err != nil {
		return err
	}
	s.sql.SetMaxOpenConns(6)
	s.sql.SetMaxIdleConns(6)
	return s.migrate(ctx, goose.DialectSQLite3, "sqlite")
}

// isOnNetwork is replaced in tests.
var isOnNetwork = netfs.Holds

// sqliteAddress takes an absolute path with forward slashes. Without a leading one,
// a drive letter would be read as a host.
func sqliteAddress(path, options string) string {
	if !strings.HasPrefix(path, "/") {
		path = "/" + path
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: options}).String()
}

// pingSQLite uses new connections, since those of the pool may answer from their
// caches. The first reads the file itself, past the write-ahead log.
func (s *Store) pingSQLite(ctx context.Context) error {
	if info, err := os.Stat(s.path); err != nil || info.Size() == 0 {
		return errors.New("its file is gone or empty")
	}
	for _, check := range [][2]string{{"mode=ro&immutable=1", "PRAGMA schema_version"}, {"mode=ro&_busy_timeout=2500", pingQuery}} {
		db, err := sql.Open(sqlite.DriverName, sqliteAddress(filepath.ToSlash(s.path), check[0]))
		if err != nil {
			return err
		}
		if err := errors.Join(db.QueryRowContext(ctx, check[1]).Scan(new(int)), db.Close()); err != nil {
			return err
		}
	}
	return nil
}

// Backup writes a consistent copy of a SQLite database to a new file, while
// others go on using it.
func (s *Store) Backup(ctx context.Context, path string) error {
	if s.path == "" {
		return errors.New("back up PostgreSQL with pg_dump")
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s already exists", path)
	}
	// An interrupted copy must not look like a backup.
	partial := fmt.Sprintf("%s.partial%d", path, os.Getpid())
	defer os.Remove(partial)
	defer os.Remove(partial + "-journal")
	if _, err := s.sql.ExecContext(ctx, "VACUUM INTO ?", partial); err != nil {
		if unreadable := s.Ping(ctx); unreadable != nil {
			return unreadable
		}
		return fmt.Errorf("cannot write the backup %s: %s", path, strings.ReplaceAll(err.Error(), ": "+partial, ""))
	}
	file, err := os.OpenFile(partial, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
