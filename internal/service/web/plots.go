package web

import (
	"fmt"
	"slices"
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

func (s *server) plot(c call) error {
	study, err := s.openStudy(c)
	if err != nil {
		return err
	}
	plots := study.Plots()
	at := slices.IndexFunc(plots, func(p report.Plot) bool { return p.Name == c.PathValue("plot") })
	if at < 0 {
		return fmt.Errorf("plot %q: %w", c.PathValue("plot"), store.ErrNotFound)
	}
	draw := func() ([]byte, error) {
		chart, err := plots[at].Draw(c.Context())
		if err != nil {
			return nil, err
		}
		return chart.Render("svg")
	}
	svg, err := s.plots.get([2]string{c.name, plots[at].Name}, study.State(plots[at]), draw)
	return send(c.w, "image/svg+xml", svg, err)
}
