package main

import (
	"database/sql"
	"flag"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/service/daemon"
)

var soak = flag.Duration("soak", 0, "how long TestSoak runs")

func TestSoak(t *testing.T) {
	if *soak == 0 {
		t.Skip("skipped: give -soak 60m -timeout 70m")
	}
	folder := lab(t, "cores: 1", `budgets: 20, trials: 40, schedule: "@every 30s", on_new_instances: true, keep_tunings: 3`)
	s := startServer(t, folder)
	s.until("there is a policy", func(s daemon.Status) bool { return s.Version > 0 })
	db := fixture.Must(sql.Open("sqlite3", filepath.Join(folder, "rcptune.db")))
	defer db.Close()

	const pause, visitsPerArrival = 3 * time.Second, 20
	samples := map[string][]float64{}
	for end, visit := time.Now().Add(*soak), 1; time.Now().Before(end); visit++ {
		if visit%visitsPerArrival == 0 {
			replaceInstance(folder, visit/visitsPerArrival-1)
		}
		for _, path := range []string{"/", "/studies/s", "/api/v1/studies/s/plots/progress", "/api/v1/studies/s/plots/convergence"} {
			s.get(path)
		}
		metrics := s.get("/metrics")
		for _, name := range []string{"process_resident_memory_bytes", "go_memstats_next_gc_bytes", "go_goroutines", "process_open_fds"} {
			value := regexp.MustCompile(`(?m)^` + name + ` (\S+)`).FindStringSubmatch(metrics)[1]
			samples[name] = append(samples[name], fixture.Must(strconv.ParseFloat(value, 64)))
		}
		samples["database without versions"] = append(samples["database without versions"], sizeWithoutVersions(t, db))
		time.Sleep(pause)
	}

	for name, values := range samples {
		sixth := len(values) / 6
		median := func(part int) float64 { return slices.Sorted(slices.Values(values[part*sixth:][:sixth]))[sixth/2] }
		// The first sixth is warm-up.
		t.Logf("%s: median %.0f in the second sixth, %.0f in the last", name, median(1), median(5))
		if median(5) > 1.15*median(1)+1 {
			t.Errorf("%s grows", name)
		}
	}
	last := s.until("the daemon answers", func(daemon.Status) bool { return true })
	t.Logf("%d tunings, and a database of %d bytes", last.Run.Run, fixture.Must(os.Stat(filepath.Join(folder, "rcptune.db"))).Size())
}

// replaceInstance lets a new instance arrive and an old one go, so that each tuning has as much to do.
func replaceInstance(folder string, old int) {
	const instances = 80
	in := filepath.Join(folder, "in")
	fixture.OK(os.Remove(filepath.Join(in, fixture.Tight(old, 1)[0].Name+".sm")))
	fixture.Write(in, fixture.Tight(old+instances, 1))
}

// sizeWithoutVersions leaves out the policies' files, which are never dropped.
func sizeWithoutVersions(t *testing.T, db *sql.DB) (size float64) {
	const query = `SELECT page_count * page_size - (SELECT SUM(LENGTH(CAST(file AS BLOB))) FROM policy_versions)
		FROM pragma_page_count, pragma_page_size`
	fixture.OK(db.QueryRowContext(t.Context(), query).Scan(&size))
	return size
}

func (s server) get(path string) string {
	request := fixture.Must(http.NewRequestWithContext(s.t.Context(), http.MethodGet, s.url+path, nil))
	response, err := http.DefaultClient.Do(request)
	fixture.OK(err)
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		s.t.Fatalf("%s: %s", path, response.Status)
	}
	return string(fixture.Must(io.ReadAll(response.Body)))
}
