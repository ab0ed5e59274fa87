package web

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

func (s *server) metrics() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), prometheus.CollectorFunc(s.collect))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

func (s *server) collect(out chan<- prometheus.Metric) {
	gauge := func(name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("rcptune_"+name, help, nil, labels), prometheus.GaugeValue, value)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	statuses, errStudies := s.Statuses(ctx)
	workers, errWorkers := s.allWorkers(ctx)
	gauge("database_up", "Whether the database answered.", one(errStudies == nil && errWorkers == nil), nil)
	for _, status := range statuses {
		study := prometheus.Labels{"study": status.Name}
		for _, state := range []string{"idle", "queued", "running", "paused", "waiting"} {
			gauge("study_state", "1 for the state that the study is in.", one(status.State == state), prometheus.Labels{"study": status.Name, "state": state})
		}
		gauge("study_done_ratio", "Progress of the run under way.", status.Done, study)
		gauge("study_policy_version", "Version of the current policy, or 0.", float64(status.Version), study)
		gauge("study_instances", "Instances in the study's folders.", float64(status.Instances), study)
		gauge("study_skipped_files", "Files that gave no instance.", float64(len(status.Skipped)), study)
		if status.Run != nil {
			gauge("study_run", "Number of the latest run.", float64(status.Run.Run), study)
			gauge("study_trials", "Finished trials of the latest run.", float64(status.Run.Trials), study)
		}
	}
	rate := 0.0
	for _, worker := range workers {
		rate += worker.Rate
	}
	gauge("workers", "Workers of the cluster.", float64(len(workers)), nil)
	gauge("worker_schedules_per_second", "Recent throughput of those workers.", rate, nil)
}

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
