package main

import (
	"flag"
	"io"
	"net/http"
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
		t.Skip("skipped: give -soak 30m -timeout 40m")
	}
	s := startServer(t, lab(t, "cores: 1", `budgets: 20, trials: 20, schedule: "@every 5s"`))
	s.until("there is a policy", func(s daemon.Status) bool { return s.Version > 0 })
	get := func(path string) string {
		response, err := http.DefaultClient.Do(fixture.Must(http.NewRequestWithContext(t.Context(), http.MethodGet, s.url+path, nil)))
		fixture.OK(err)
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s", path, response.Status)
		}
		return string(fixture.Must(io.ReadAll(response.Body)))
	}
	samples := map[string][]float64{"process_resident_memory_bytes": nil, "go_memstats_next_gc_bytes": nil, "go_goroutines": nil, "process_open_fds": nil}
	for end := time.Now().Add(*soak); time.Now().Before(end); time.Sleep(time.Second) {
		for _, path := range []string{"/", "/studies/s", "/api/v1/studies/s/plots/progress", "/api/v1/studies/s/plots/convergence"} {
			get(path)
		}
		metrics := get("/metrics")
		for name := range samples {
			value := regexp.MustCompile(`(?m)^` + name + ` (\S+)`).FindStringSubmatch(metrics)[1]
			samples[name] = append(samples[name], fixture.Must(strconv.ParseFloat(value, 64)))
		}
	}
	for name, values := range samples {
		sixth := len(values) / 6
		median := func(part int) float64 { return slices.Sorted(slices.Values(values[part*sixth:][:sixth]))[sixth/2] }
		// The first sixth is warm-up.
		if t.Logf("%s: median %.0f in the second sixth, %.0f in the last", name, median(1), median(5)); median(5) > 1.15*median(1)+1 {
			t.Errorf("%s grows", name)
		}
	}
	t.Logf("%d runs", s.until("the daemon answers", func(daemon.Status) bool { return true }).Run.Run)
}
