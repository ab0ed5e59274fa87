package main

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

// pooled starts a PgBouncer before a database, and returns the URL that goes through it.
func pooled(t *testing.T, database, mode string) string {
	address, folder := fixture.Must(url.Parse(database)), t.TempDir()
	listener := fixture.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	fixture.OK(listener.Close())
	password, _ := address.User.Password()
	write(folder, "pgbouncer.ini", fmt.Sprintf("[databases]\n%s = host=%s port=%s user=%s password='%s'\n"+
		"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %d\nunix_socket_dir =\nauth_type = any\npool_mode = %s\n",
		address.Path[1:], address.Hostname(), address.Port(), address.User.Username(), cmp.Or(password, "none"), listener.Addr().(*net.TCPAddr).Port, mode))
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, "/usr/sbin/pgbouncer"), filepath.Join(folder, "pgbouncer.ini"))
	if os.Getuid() == 0 {
		cmd.Args = append(cmd.Args, "-u", "nobody") // it refuses to run as root
	}
	fixture.OK(cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // killed with the test's context
	address.Host = listener.Addr().String()
	fixture.Eventually(t, "PgBouncer listens", func() bool {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address.Host)
		return err == nil && conn.Close() == nil
	})
	return address.String()
}

func TestPgBouncerWorksInSessionModeAndIsNamedInTheOthers(t *testing.T) {
	t.Parallel()
	c := newClusterStudy(t)
	for _, mode := range []string{"transaction", "statement"} {
		address := pooled(t, c.url, mode)
		for _, command := range []string{"studies", "worker"} {
			if p := start(t, c.folder, command, "--db", address); p.Wait() == nil || !strings.Contains(p.log(), "set pool_mode = session") {
				t.Errorf("%s in %s mode: %s", command, mode, p.log())
			}
		}
	}
	c.url = pooled(t, c.url, "session")
	c.worker()
	c.finish(c.coordinator(), "its start")
}
