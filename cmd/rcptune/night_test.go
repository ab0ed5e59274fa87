package main

import (
	"database/sql"
	"flag"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
)

var night = flag.Duration("night", 0, "how long TestABadNight runs")

// TestABadNight kills a worker every 40 seconds and crashes PostgreSQL every 200,
// while the coordinator looks for lost jobs a hundred times as often as usual.
func TestABadNight(t *testing.T) {
	restart := os.Getenv("RCPTUNE_TEST_POSTGRES_RESTART")
	if *night == 0 || restart == "" {
		t.Skip("skipped: give -night 30m -timeout 60m, and set RCPTUNE_TEST_POSTGRES_RESTART")
	}
	t.Setenv("RCPTUNE_CHECK_EVERY", "50ms")
	c := clusterStudy{t: t, url: fixture.Postgres(t), folder: lab(t, "", "")}
	c.db = fixture.Must(sql.Open("pgx", c.url))
	defer c.db.Close()
	tune := func(trials int, flags ...string) process {
		return start(t, c.folder, slices.Concat(strings.Fields("tune in --study s --budget 10 --width 64 --trials"), []string{strconv.Itoa(trials)}, flags)...)
	}
	workers, coordinator := []process{c.worker(), c.worker()}, tune(1e9, "--db", c.url, "--no-work")
	kills := 0
	for end := time.Now().Add(*night); time.Now().Before(end); kills++ {
		time.Sleep(40 * time.Second)
		_ = workers[kills%2].stop(syscall.SIGKILL)
		if kills%5 == 2 {
			run(t, "/", "sh", "-c", restart)
		}
		workers[kills%2] = c.worker()
	}
	if _ = coordinator.stop(syscall.SIGINT); !strings.Contains(coordinator.log(), "the same command resumes") {
		t.Fatal("the coordinator did not live through the night")
	}
	trials := c.count("SELECT max(number) FROM trials") + 1
	t.Logf("%d trials, %d workers killed, %d times jobs began again", trials, kills, strings.Count(coordinator.log(), "fallen silent"))
	fixture.OK(tune(trials, "--db", c.url, "--out", "postgres.json").Wait())
	fixture.OK(tune(trials, "--out", "sqlite.json").Wait())
	if read(c.folder, "postgres.json") != read(c.folder, "sqlite.json") {
		t.Error("the policy differs from SQLite's")
	}
}
