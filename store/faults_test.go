package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/fixture"
)

func opened(t *testing.T, database string) *Store {
	s := fixture.Must(Open(t.Context(), database))
	t.Cleanup(func() { _ = s.Close() }) // the test may have ruined it
	return s
}

func TestSQLiteIsFreeOfTheWALResetBug(t *testing.T) {
	var major, minor, patch int
	var version string
	fixture.OK(opened(t, filepath.Join(t.TempDir(), "s.db")).sql.QueryRowContext(t.Context(), "SELECT sqlite_version()").Scan(&version))
	if fixture.Must(fmt.Sscanf(version, "%d.%d.%d", &major, &minor, &patch)); slices.Compare([]int{major, minor, patch}, []int{3, 51, 3}) < 0 {
		t.Errorf("got SQLite %s, want 3.51.3 or later", version)
	}
}

func TestADatabaseOnANetworkHasNoWriteAheadLog(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.db")
	defer func(original func(string) bool) { isOnNetwork = original }(isOnNetwork)
	for _, want := range []string{"wal", "delete"} { // the same file, as if it had been moved
		s, mode := opened(t, path), ""
		fixture.OK(s.sql.QueryRowContext(t.Context(), "PRAGMA journal_mode").Scan(&mode))
		if mode != want || s.OnNetwork() != (want == "delete") {
			t.Errorf("got journal mode %s, want %s", mode, want)
		}
		fixture.OK(errors.Join(s.Ping(t.Context()), s.Close()))
		isOnNetwork = func(string) bool { return true }
	}
}

func TestSQLiteAddressesOfWindowsPaths(t *testing.T) {
	for path, want := range map[string]string{"C:/a b/s#.db": "file:///C:/a%20b/s%23.db?x", "//host/share/s.db": "file:////host/share/s.db?x", "/s.db": "file:///s.db?x"} {
		if got := sqliteAddress(path, "x"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPingNoticesAZeroedFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.db")
	s := opened(t, path)
	fixture.OK(s.Ping(t.Context()))
	fixture.OK(os.WriteFile(path, make([]byte, fixture.Must(os.Stat(path)).Size()), 0o644))
	fixture.WantError(t, s.Ping(t.Context()), "not a database")
}

func TestNoCallHangsOnAFrozenServer(t *testing.T) {
	t.Parallel()
	gate := fixture.NewGate(t, fixture.Postgres(t))
	s := opened(t, gate.URL)
	held, release, err := s.LockStudy(t.Context(), "s")
	fixture.OK(err)
	gate.Frozen.Store(true)
	var calls sync.WaitGroup
	for name, call := range map[string]func() error{
		"Ping":  func() error { return s.Ping(t.Context()) },
		"Open":  func() error { _, err := Open(t.Context(), gate.URL); return err },
		"Runs":  func() error { _, err := s.Runs(t.Context(), ""); return err },
		"write": func() error { return s.SaveControl(t.Context(), Control{Study: "s"}) },
	} {
		calls.Go(func() {
			if err := call(); !outage.IsPassing(err) {
				t.Errorf("%s: got %v, want a passing fault", name, err)
			}
		})
	}
	calls.Wait()
	if held.Err() != nil {
		t.Errorf("the study lost its lock: %v", context.Cause(held))
	}
	release()
}
