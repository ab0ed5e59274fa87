package studies

import (
	"bytes"
	"io"
	"net"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// commitCutter stands between a client and PostgreSQL. It lets the first commit
// after a statement go through, and hangs up before the client hears of it.
type commitCutter struct {
	statement string
	cut       atomic.Bool
}

// before returns the URL that reaches a database through the cutter.
func (c *commitCutter) before(t *testing.T, database string) string {
	address := fixture.Must(url.Parse(database))
	listener := fixture.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	go func(server string) {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go c.relay(client, fixture.Must(new(net.Dialer).DialContext(t.Context(), "tcp", server)))
		}
	}(address.Host)
	address.Host, address.RawQuery = listener.Addr().String(), "sslmode=disable"
	return address.String()
}

func (c *commitCutter) relay(client, server net.Conn) {
	defer client.Close()
	defer server.Close()
	var armed atomic.Bool
	arm := tap(func(sent []byte) error {
		armed.CompareAndSwap(false, bytes.Contains(sent, []byte(c.statement)))
		return nil
	})
	cut := tap(func(answer []byte) error {
		if armed.Load() && bytes.Contains(answer, []byte("COMMIT")) && c.cut.CompareAndSwap(false, true) {
			return net.ErrClosed
		}
		return nil
	})
	go func() {
		defer server.Close()
		_, _ = io.Copy(io.MultiWriter(arm, server), client)
	}()
	_, _ = io.Copy(io.MultiWriter(cut, client), server)
}

type tap func([]byte) error

func (look tap) Write(data []byte) (int, error) { return len(data), look(data) }

func TestACommitWhoseAnswerIsLostCountsOnce(t *testing.T) {
	for _, table := range []string{"trials", "policy_versions"} {
		t.Run(table, func(t *testing.T) {
			cutter := commitCutter{statement: `INSERT INTO "` + table + `"`}
			db := fixture.Must(store.Open(t.Context(), cutter.before(t, fixture.Postgres(t))))
			defer db.Close()
			r := Runner{db, func(instances []*instance.Instance) tuner.Evaluator { return tuner.NewLocal(instances, 1) }}
			version, err := r.Run(t.Context(), Request{Name: "s", Settings: tuner.Settings{Budgets: []int{10}}, Instances: fixture.Tight(0, 30), Trials: 6})
			if err != nil || !cutter.cut.Load() {
				t.Fatalf("got %v; a commit was cut: %t", err, cutter.cut.Load())
			}
			versions, run := fixture.Must(db.Versions(t.Context(), "s")), fixture.Must(db.Run(t.Context(), "s", 0))
			if len(versions) != 1 || version.Decision != "accepted as the first policy" || version.File == "" || run.Trials != 6 {
				t.Errorf("got %d trials and %d versions, the last %s", run.Trials, len(versions), version.Decision)
			}
		})
	}
}
