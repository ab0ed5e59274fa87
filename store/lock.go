package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"database/sql/driver"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/rcptune/rcptune/internal/dbfile"
)

// ErrLocked reports that another process holds a lock.
var ErrLocked = errors.New("another process is using it")

const (
	// lockPatience outlasts a process that only looks whether a lock is held.
	lockPatience = time.Second
	lockPoll     = 20 * time.Millisecond
)

// LockStudy makes the caller the only one to run a study, or fails with
// ErrLocked. The lock ends with release, or with the process. The returned
// context ends if the lock is lost.
func (s *Store) LockStudy(ctx context.Context, name string) (_ context.Context, release func(), _ error) {
	return s.lock(ctx, "study "+name, lockPatience)
}

// LockDaemon makes the caller the only daemon on a SQLite file. Several may
// share a PostgreSQL database, each with its own studies.
func (s *Store) LockDaemon(ctx context.Context) (release func(), err error) {
	if s.path == "" {
		return func() {}, nil
	}
	return s.lockFile(ctx, "daemon", lockPatience)
}

// IsRunning tells whether some process holds a study's lock.
func (s *Store) IsRunning(ctx context.Context, name string) bool {
	_, release, err := s.lock(ctx, "study "+name, 0)
	if err == nil {
		release()
	}
	return errors.Is(err, ErrLocked)
}

func (s *Store) lock(ctx context.Context, name string, patience time.Duration) (context.Context, func(), error) {
	if s.path != "" {
		release, err := s.lockFile(ctx, name, patience)
		return ctx, release, err
	}
	conn, err := s.lockSession(ctx, name, patience)
	if err != nil {
		return nil, nil, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	released := make(chan struct{})
	go func() {
		defer close(released)
		cancel(s.keep(ctx, name, conn))
	}()
	return ctx, func() { cancel(nil); <-released }, nil
}

func lockKey(name string) uint64 {
	sum := sha256.Sum256([]byte("rcptune " + name))
	return binary.BigEndian.Uint64(sum[:]) >> 1
}

func acquire(ctx context.Context, patience time.Duration, try func() (bool, error)) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(lockPoll) {
		switch held, err := try(); {
		case held || err != nil:
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case !time.Now().Before(deadline):
			return ErrLocked
		}
	}
}

func (s *Store) lockFile(ctx context.Context, name string, patience time.Duration) (release func(), err error) {
	folder := s.path + dbfile.LocksSuffix
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(folder, fmt.Sprintf("%016x", lockKey(name))))
	if err := acquire(ctx, patience, lock.TryLock); err != nil {
		return nil, err
	}
	return func() { _ = lock.Close() }, nil
}

// lockSession takes an advisory lock, which lasts as long as the connection.
func (s *Store) lockSession(ctx context.Context, name string, patience time.Duration) (*sql.Conn, error) {
	conn, err := s.sql.Conn(ctx)
	if err != nil {
		return nil, err
	}
	// Without keep-alives, the lock of a machine that lost power would last for hours.
	_, err = conn.ExecContext(ctx, "SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3")
	if err == nil {
		err = acquire(ctx, patience, func() (held bool, err error) {
			err = conn.QueryRowContext(ctx, "SELECT pg_try_advisory_lock($1)", int64(lockKey(name))).Scan(&held)
			return held, err
		})
	}
	if err != nil {
		hangUp(conn)
		return nil, err
	}
	return conn, nil
}

// hangUp ends a session and its locks, where Close would return both to the pool.
func hangUp(conn *sql.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_, _ = conn.ExecContext(ctx, "SELECT pg_advisory_unlock_all()") // quicker than the server noticing
	_ = conn.Raw(func(any) error { return driver.ErrBadConn })
}

func answers(ctx context.Context, conn *sql.Conn) bool {
	// A statement has the usual deadline, which a slow server can meet. A ping has none.
	_, err := conn.ExecContext(ctx, "SELECT 1")
	return err == nil
}

// keep holds an advisory lock until ctx ends, and takes it again after a restart
// of the server. It fails if someone else was quicker.
func (s *Store) keep(ctx context.Context, name string, conn *sql.Conn) error {
	for {
		select {
		case <-ctx.Done():
			if conn != nil {
				hangUp(conn)
			}
			return nil
		case <-time.After(time.Second):
		}
		if conn != nil && answers(ctx, conn) {
			continue
		}
		if conn != nil {
			hangUp(conn)
		}
		var err error
		if conn, err = s.lockSession(ctx, name, time.Minute); errors.Is(err, ErrLocked) {
			return fmt.Errorf("the lock on %s was lost: %w", name, err)
		}
	}
}
