package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mattn/go-runewidth"

	"github.com/rcptune/rcptune/internal/table"
)

// Panel shows estimates against one variable.
type Panel struct {
	Label string
	Log   bool
	// Points have names where the variable is categorical, and otherwise an X each.
	Points []Effect
	X      []float64
}

// Panels draws small plots in a grid, on one vertical scale.
func Panels(yLabel string, panels []Panel) Chart {
	const columns = 3
	rows := max((len(panels)+columns-1)/columns, 1)
	rowHeight := 125
	if slices.ContainsFunc(panels, Panel.isCrowded) {
		rowHeight = 170
	}
	low, high := 0.0, 1e-9
	for _, panel := range panels {
		for _, e := range panel.Points {
			low, high = min(low, e.Low), max(high, e.High)
		}
	}
	return Chart{Data: dataOf(panels), width: width, height: vg.Length(14 + rowHeight*rows), draw: func(c draw.Canvas) error {
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 10, PadY: 10}
		for i, panel := range panels {
			p := panel.plot()
			if p.Y.Min, p.Y.Max = low, high; i%columns == 0 {
				p.Y.Label.Text = yLabel
			}
			p.Draw(tiles.At(c, i%columns, i/columns))
		}
		return nil
	}}
}

func (panel Panel) plot() *plot.Plot {
	const longestLabel = 27
	p, at := newPlot(shortened(panel.Label, longestLabel), ""), panel.X
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(10), sans(8.5), 2
	}
	if at == nil {
		names := panel.shortNames()
		for i := range names {
			at = append(at, float64(i))
		}
		if panel.isCrowded() {
			p.X.Tick.Label.Rotation = math.Pi / 4
			p.X.Tick.Label.XAlign = draw.XRight
			p.X.Tick.Label.YAlign = draw.YCenter
		}
		p.X.Min, p.X.Max, p.X.Tick.Marker = -0.5, float64(len(at))-0.5, namedTicks(names)
	} else if p.X.Min, p.X.Max = slices.Min(at), slices.Max(at); panel.Log {
		logarithmic(&p.X)
	}
	if p.Y.Tick.Marker = fewer(p.Y.Tick.Marker); panel.X != nil {
		p.X.Tick.Marker = fewer(p.X.Tick.Marker)
	}
	p.Add(drawing(func(c draw.Canvas, x, y func(float64) vg.Length) {
		for i, e := range panel.Points {
			addTip(c, vg.Point{X: x(at[i]), Y: y(e.Mean)}, "%v", e)
			c.StrokeLine2(draw.LineStyle{Color: palette[0], Width: 1.2}, x(at[i]), y(e.Low), x(at[i]), y(e.High))
			c.DrawGlyph(draw.GlyphStyle{Color: palette[0], Radius: 2.2, Shape: glyphs[0]}, vg.Point{X: x(at[i]), Y: y(e.Mean)})
		}
	}))
	return p
}

// isCrowded tells whether its names must slant to fit.
func (panel Panel) isCrowded() bool {
	const lettersAcross = 28
	return panel.X == nil && slices.ContainsFunc(panel.Points, func(e Effect) bool { return runewidth.StringWidth(e.Name)*len(panel.Points) > lettersAcross })
}

// shortNames cuts long names down so that they still differ: it drops the beginning that they share,
// and numbers those that are alike even so.
func (panel Panel) shortNames() (names []string) {
	const longest = 14
	shared, isAnyLong := []rune(nil), false
	for i, e := range panel.Points {
		if i == 0 {
			shared = []rune(e.Name)
		}
		for !strings.HasPrefix(e.Name, string(shared)) && len(shared) > 0 {
			shared = shared[:len(shared)-1]
		}
		isAnyLong = isAnyLong || runewidth.StringWidth(e.Name) > longest
	}
	for i, e := range panel.Points {
		name := e.Name
		if isAnyLong && len(shared) > 1 && len(panel.Points) > 1 {
			name = "…" + strings.TrimPrefix(name, string(shared))
		}
		if name = runewidth.Truncate(name, longest, "…"); slices.Contains(names, name) {
			name += fmt.Sprint(i + 1)
		}
		names = append(names, name)
	}
	return names
}

// fewer keeps every second tick, if there are too many for a small plot.
func fewer(ticker plot.Ticker) plot.Ticker {
	return plot.TickerFunc(func(low, high float64) (kept []plot.Tick) {
		ticks := ticker.Ticks(low, high)
		zero := max(slices.IndexFunc(ticks, func(t plot.Tick) bool { return t.Value == 0 }), 0)
		for i, tick := range ticks {
			if len(ticks) <= 4 || (i+zero)%2 == 0 {
				kept = append(kept, tick)
			}
		}
		return kept
	})
}

func dataOf(panels []Panel) *table.Table {
	data := table.New("panel", "x", "mean", "low", "high")
	for _, panel := range panels {
		for i, e := range panel.Points {
			var x any = e.Name
			if panel.X != nil {
				x = panel.X[i]
			}
			data.Add(panel.Label, x, e.Mean, e.Low, e.High)
		}
	}
	return data
}
