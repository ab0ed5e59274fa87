package main

import (
	"database/sql"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/service/daemon"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

var kills = flag.Int("kills", 8, "how often TestKills kills the daemon")

// lab is a folder with instances, and a configuration of one study, "s".
func lab(t testing.TB, top, keys string) string {
	folder := t.TempDir()
	fixture.Write(filepath.Join(folder, "in"), fixture.Tight(0, 80))
	configure(folder, top, keys)
	return folder
}

func configure(folder, top, keys string) {
	write(folder, "config.yaml", "listen: 127.0.0.1:0\nsettle: 50ms\n"+top+"\nstudies: [{name: s, instances: in, out: s.json, "+keys+"}]\n")
}

type server struct {
	process
	url string
}

func startServer(t testing.TB, folder string) server {
	p := start(t, folder, "serve")
	return server{p, p.await(`url=(\S+)`)}
}

func (s server) until(what string, holds func(daemon.Status) bool) (status daemon.Status) {
	s.t.Helper()
	fixture.Eventually(s.t, what, func() bool {
		status = fixture.Must(fetchStatuses(s.t.Context(), s.url, "s3cret"))[0]
		return status.Run != nil && holds(status)
	})
	return status
}

func trialsOf(t testing.TB, folder string, flags ...string) (finished map[int]string, running int) {
	var trials []tuner.Trial
	fixture.OK(json.Unmarshal([]byte(run(t, folder, append([]string{"rcptune", "trials", "s", "--format", "json"}, flags...)...)), &trials))
	finished = map[int]string{}
	for _, trial := range trials {
		if trial.State == tuner.Running {
			running++
		} else if trial.State != tuner.Failed {
			finished[trial.Number] = fmt.Sprint(trial)
		}
	}
	return finished, running
}

func TestKills(t *testing.T) {
	fixture.Slow(t)
	trials := 150 + 5**kills
	keys := fmt.Sprintf("budgets: [10, 20], trials: %d", trials)
	calm, folder := lab(t, "", keys), lab(t, "", keys)
	began := time.Now()
	uninterrupted := startServer(t, calm)
	uninterrupted.await("policy written")
	whole := time.Since(began)

	first := startServer(t, folder)
	first.until("the study is stored", func(daemon.Status) bool { return true })
	_ = first.stop(syscall.SIGKILL)
	rng, kept, unfinished := rand.New(rand.NewPCG(1, 2)), map[int]string{}, 0
	for range *kills - 1 {
		p := start(t, folder, "serve")
		// Most kills hit the search, some the start, and the last the final race.
		span := whole / time.Duration(2**kills)
		if len(kept) == trials {
			span = whole / 2
		} else if rng.IntN(4) > 0 {
			p.await("tuning|run finished")
		}
		time.Sleep(time.Duration(rng.Float64() * float64(span)))
		_ = p.stop(syscall.SIGKILL)

		finished, running := trialsOf(t, folder)
		for number, trial := range kept {
			if finished[number] != trial {
				t.Fatalf("trial %d was lost or changed", number)
			}
		}
		kept = maps.Clone(finished)
		var integrity string
		db := fixture.Must(sql.Open("sqlite3", filepath.Join(folder, "rcptune.db")))
		fixture.OK(db.QueryRowContext(t.Context(), "PRAGMA integrity_check").Scan(&integrity))
		fixture.OK(db.Close())
		if _, err := policy.Read(filepath.Join(folder, "s.json")); os.IsNotExist(err) {
			unfinished++
		} else if err != nil {
			t.Fatal(err)
		}
		if running > 0 || integrity != "ok" {
			t.Fatalf("%d trials are still running, and the database is %s", running, integrity)
		}
	}
	last := startServer(t, folder)
	status := last.until("the policy is written", func(s daemon.Status) bool { return s.State == "idle" && read(folder, "s.json") != "" })
	if read(folder, "s.json") != read(calm, "s.json") || status.Run.Trials != trials || status.Version != 1 || unfinished == 0 {
		t.Errorf("the policy differs, after %+v", status.Run)
	}
	t.Logf("%d of %d kills hit the unfinished study", unfinished+1, *kills)
}

func TestOperation(t *testing.T) {
	folder := lab(t, "token: s3cret\ncores: 1", "budgets: 20, time: 1h")
	s := startServer(t, folder)
	s.until("trials finish", func(s daemon.Status) bool { return s.Run.Trials > 0 })

	for _, args := range [][]string{{"serve"}, {"tune", "in", "--study", "s"}} {
		p := start(t, folder, args...)
		if err := p.Wait(); err == nil || !strings.Contains(p.log(), "another") {
			t.Errorf("%v beside the daemon: %v, %s", args, err, p.log())
		}
	}
	run(t, folder, "rcptune", "tune", "in", "--study", "beside", "--budget", "10", "--trials", "20")
	run(t, folder, "rcptune", "db", "backup", "copy.db")
	if listed := run(t, folder, "rcptune", "studies", "--db", "copy.db"); !strings.Contains(listed, "beside") {
		t.Errorf("the backup has %s", listed)
	}
	t.Setenv("RCPTUNE_TOKEN", "s3cret")
	if status := run(t, folder, "rcptune", "status", "--url", s.url); !strings.Contains(status, "running") {
		t.Errorf("got %s", status)
	}

	configure(folder, "token: s3cret", "budgets: 20, tim: 1h")
	fixture.OK(s.Process.Signal(syscall.SIGHUP))
	s.await(`keeping the old configuration.*config.yaml:4: tim: unknown key`)
	s.until("the study still runs", func(s daemon.Status) bool {
		return s.State == "running" && strings.Contains(s.Refused, "tim: unknown key")
	})
	configure(folder, "token: s3cret", "budgets: 20, trials: 10")
	fixture.OK(s.Process.Signal(syscall.SIGHUP))
	s.until("the new limit ends the run", func(s daemon.Status) bool { return s.Version == 1 })

	if err := s.stop(syscall.SIGTERM); err != nil || !strings.Contains(s.log(), "stopping") || strings.Contains(s.log(), "s3cret") {
		t.Errorf("stopped with %v, after\n%s", err, s.log())
	}
}

func TestStatusShowsARefusedDespiteTheBadFile(t *testing.T) {
	folder := lab(t, "", "budgets: 20, trials: 4")
	s := startServer(t, folder)
	write(folder, "config.yaml", "listen: "+strings.TrimPrefix(s.url, "http://")+"\nstudies: [{name: s, trails: 4}]\n")
	fixture.OK(s.Process.Signal(syscall.SIGHUP))
	s.await("keeping the old configuration")
	status := start(t, folder, "status")
	if err := status.Wait(); err != nil || !strings.Contains(status.log(), "trails: unknown key") {
		t.Errorf("got %v, and %s", err, status.log())
	}
}

func TestALinkToTheDatabaseDoesNotHarmTheDaemon(t *testing.T) {
	folder := lab(t, "database: data/s.db", "budgets: 20, trials: 20, on_new_instances: true")
	s := startServer(t, folder)
	s.until("there is a policy", func(s daemon.Status) bool { return s.Version == 1 })
	fixture.OK(os.Symlink(filepath.Join(folder, "data"), filepath.Join(folder, "in", "link")))
	fixture.Write(filepath.Join(folder, "in"), fixture.Tight(80, 5))
	s.until("the new instances are tuned on", func(s daemon.Status) bool { return s.Run.Run == 2 && s.State == "idle" })
	// A process that finds no locks on the database takes itself for the last, and deletes the log.
	run(t, folder, "rcptune", "studies", "--db", "data/s.db")
	if _, err := os.Stat(filepath.Join(folder, "data", "s.db-wal")); err != nil {
		t.Errorf("the daemon has lost its locks: %v", err)
	}
}

func TestInterruptedTuneResumes(t *testing.T) {
	folder := lab(t, "", "")
	p := start(t, folder, "tune", "in", "--study", "s", "--budget", "20", "--time", "1h")
	p.await(`searching, [1-9]\d* trials: \d+%, about \S+ left`)
	if err := p.stop(syscall.SIGINT); err == nil || !strings.Contains(p.log(), "the same command resumes") {
		t.Errorf("got %v", err)
	}
	p = start(t, folder, "tune", "in", "--study", "s", "--budget", "20", "--time", "1s")
	if err := p.Wait(); err != nil || !strings.Contains(p.log(), "resuming") || read(folder, "policy.json") == "" {
		t.Errorf("got %v", err)
	}
}

func TestAFullDiskPausesTheStudy(t *testing.T) {
	disk := t.TempDir()
	if output, err := exec.CommandContext(t.Context(), "mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", disk).CombinedOutput(); err != nil {
		t.Skipf("skipped: a small file system needs root to mount: %s", output)
	}
	t.Cleanup(func() { fixture.OK(exec.Command("umount", "-l", disk).Run()) }) //nolint:noctx // the test's context has ended
	s := startServer(t, lab(t, "database: "+filepath.Join(disk, "s.db"), "budgets: 20, time: 1h"))
	s.until("trials finish", func(s daemon.Status) bool { return s.Run.Trials > 0 })
	filler := filepath.Join(disk, "filler")
	_ = os.WriteFile(filler, make([]byte, 16<<20), 0o644) // it fails when the disk is full
	paused := s.until("the study pauses", func(s daemon.Status) bool { return s.State == "paused" && strings.Contains(s.Message, "disk is full") })
	time.Sleep(2 * time.Second) // in which it tries again, and must stay quiet
	fixture.OK(os.Remove(filler))
	s.until("the study goes on", func(s daemon.Status) bool { return s.State == "running" && s.Run.Trials > paused.Run.Trials+20 })
	if warnings := strings.Count(s.log(), "level=WARN"); warnings != 1 {
		t.Errorf("%d warnings, want 1", warnings)
	}
}
