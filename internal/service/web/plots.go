package web

import (
	"fmt"
	"sync"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/store"
)

// plotCache keeps the latest drawing of each plot, since some take seconds of solving.
// It draws one at a time, so that a page full of them leaves the studies their cores.
type plotCache struct {
	mu    sync.Mutex
	plots map[[2]string]cachedPlot // by study and plot
}

type cachedPlot struct {
	state string
	svg   []byte
}

func (cache *plotCache) get(key [2]string, state string, draw func() ([]byte, error)) ([]byte, error) {
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cached := cache.plots[key]; cached.state == state {
		return cached.svg, nil
	}
	svg, err := draw()
	if err == nil {
		cache.plots[key] = cachedPlot{state, svg}
	}
	return svg, err
}

// openStudy opens the tuning that the query names.
func (s *server) openStudy(c call) (*report.Study, error) {
	which, err := c.tuningNumber()
	if err != nil {
		return nil, err
	}
	return report.OpenStudy(c.Context(), s.Store, c.name, which, &s.memo)
}

// findPlot looks in the current policy's tuning for a plot that the one under way lacks as yet,
// unless the call names a tuning.
func (s *server) findPlot(c call) (*report.Study, report.Plot, error) {
	study, err := s.openStudy(c)
	if err != nil {
		return nil, report.Plot{}, err
	}
	name := c.PathValue("plot")
	plot, found := study.Plot(name)
	if !found && !c.URL.Query().Has("run") {
		if study, err = report.OpenStudy(c.Context(), s.Store, c.name, study.CurrentTuning(), &s.memo); err != nil {
			return nil, report.Plot{}, err
		}
		plot, found = study.Plot(name)
	}
	if !found {
		return nil, report.Plot{}, fmt.Errorf("plot %q: %w", name, store.ErrNotFound)
	}
	return study, plot, nil
}

func (s *server) plot(c call) error {
	study, plot, err := s.findPlot(c)
	if err != nil {
		return err
	}
	draw := func() ([]byte, error) {
		chart, err := plot.Draw(c.Context())
		if err != nil {
			return nil, err
		}
		return chart.Render("svg")
	}
	svg, err := s.plots.get([2]string{c.name, plot.Name}, study.State(plot), draw)
	return send(c.w, "image/svg+xml", svg, err)
}
