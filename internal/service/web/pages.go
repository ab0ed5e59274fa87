package web

import (
	"bytes"
	"errors"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/service/cluster"
	"github.com/rcptune/rcptune/internal/service/daemon"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/store"
)

var pages = template.Must(template.Must(template.New("").Funcs(template.FuncMap{
	"escape":          url.PathEscape,
	"when":            func(t time.Time) string { return t.Local().Format("Mon 2 Jan 15:04 MST") },
	"left":            func(seconds float64) time.Duration { return time.Duration(max(seconds, 1)) * time.Second },
	"before":          func(n int) int { return n - 1 },
	"after":           func(n int) int { return n + 1 },
	"alone":           func(status daemon.Status) []daemon.Status { return []daemon.Status{status} },
	"rows":            report.PrintedTable,
	"legend":          report.Legend,
	"cells":           report.Cells,
	"heldOut":         report.HeldOutTable,
	"setCaption":      report.SetCaption,
	"sets":            report.SetTable,
	"decisions":       report.DecisionTable,
	"decisionCaption": func() string { return report.DecisionCaption },
	"caption":         report.ScoreCaption,
	"bestCaption":     func() string { return report.BestCaption },
}).Parse(report.TableTemplate)).ParseFS(files, "pages/*.html"))

func render(w http.ResponseWriter, name string, data any) error {
	var b bytes.Buffer
	err := pages.ExecuteTemplate(&b, name, data)
	return send(w, "text/html; charset=utf-8", b.Bytes(), err)
}

func (s *server) indexPage(w http.ResponseWriter, r *http.Request) error {
	page := struct {
		Studies []daemon.Status
		Cluster bool
		Workers []cluster.Worker
		Rate    float64
	}{Cluster: s.workers != nil}
	var errStudies, errWorkers error
	page.Studies, errStudies = s.Statuses(r.Context())
	page.Workers, errWorkers = s.allWorkers(r.Context())
	if err := errors.Join(errStudies, errWorkers); err != nil {
		return err
	}
	for _, worker := range page.Workers {
		page.Rate += worker.Rate
	}
	return render(w, "index.html", page)
}

// A page shows the latest of each list. The API has them whole.
const (
	shownVersions = 20
	shownSkipped  = 100
)

func (s *server) studyPage(c call) (err error) {
	var page struct {
		daemon.Status
		Study    *report.Study
		Versions []store.Version
		Answer   []string
		Best     *table.Table
		Faults   []daemon.Skipped
	}
	if page.Status, err = s.Status(c.Context(), c.name); err != nil {
		return err
	}
	page.Faults = page.Skipped[:min(len(page.Skipped), shownSkipped)]
	if page.Run == nil {
		return render(c.w, "study.html", page)
	} else if page.Study, err = s.openStudy(c); err != nil {
		return err
	}
	var waiting []features.Features
	if c.study != nil {
		waiting = c.study.Features()
	}
	answer, errAnswer := page.Study.Answer(c.Context(), waiting)
	versions, errVersions := s.Store.Versions(c.Context(), c.name)
	page.Best, err = page.Study.Best(c.Context())
	if err := errors.Join(errAnswer, errVersions, err); err != nil {
		return err
	}
	slices.Reverse(versions)
	page.Answer, page.Versions = answer, versions[:min(len(versions), shownVersions)]
	return render(c.w, "study.html", page)
}
