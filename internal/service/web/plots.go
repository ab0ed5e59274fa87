package web

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/store"
)

// plotCache keeps the plots of each study's current policy, since one of them
// takes seconds of solving.
type plotCache struct {
	mu    sync.Mutex
	plots map[[2]string]cachedPlot // by study and plot
}

type cachedPlot struct {
	version int
	svg     []byte
}

func (cache *plotCache) get(key [2]string, version int, draw func() ([]byte, error)) ([]byte, error) {
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cached := cache.plots[key]; cached.version == version {
		return cached.svg, nil
	}
	svg, err := draw()
	if err == nil {
		cache.plots[key] = cachedPlot{version, svg}
	}
	return svg, err
}

func (s *server) plot(c call) error {
	study, err := report.OpenStudy(c.Context(), s.Store, c.name)
	if err != nil {
		return err
	}
	plots := study.Plots()
	at := slices.IndexFunc(plots, func(p report.Plot) bool { return p.Name == c.PathValue("plot") })
	if at < 0 {
		return fmt.Errorf("plot %q: %w", c.PathValue("plot"), store.ErrNotFound)
	}
	draw := func() ([]byte, error) {
		chart, err := study.Draw(c.Context(), plots[at])
		if err != nil {
			return nil, err
		}
		return chart.Render("svg")
	}
	var svg []byte
	if plots[at].Live {
		svg, err = draw()
	} else {
		svg, err = s.plots.get([2]string{c.name, plots[at].Name}, study.Version(), draw)
	}
	return send(c.w, "image/svg+xml", svg, err)
}
