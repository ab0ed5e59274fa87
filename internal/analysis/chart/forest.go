package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
)

// Effect is an estimate with its interval.
type Effect struct {
	Name string  `json:"name"`
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// drawing adapts a function to plot.Plotter.
type drawing func(c draw.Canvas, x, y func(float64) vg.Length)

func (d drawing) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	d(c, x, y)
}

func box(left, right, bottom, top vg.Length) []vg.Point {
	return []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}, {X: left, Y: bottom}}
}

// Forest draws effects from the top down, over a shaded band of ±negligible.
func Forest(xLabel string, effects []Effect, negligible float64) Chart {
	return Chart{Data: table.Of(effects), width: width, height: vg.Length(70 + 19*len(effects)), draw: func(c draw.Canvas) error {
		p := newPlot(text.OneLine(xLabel), "")
		rows := slices.Clone(effects)
		slices.Reverse(rows)
		p.X.Min, p.X.Max = -1.3*negligible, 1.3*negligible
		var names []string
		for _, e := range rows {
			names = append(names, e.Name)
			p.X.Min, p.X.Max = min(p.X.Min, 1.05*e.Low), max(p.X.Max, 1.05*e.High)
		}
		p.Y.Min, p.Y.Max, p.Y.Tick.Marker = -0.6, float64(len(rows))-0.4, namedTicks(names)
		p.Add(drawing(func(c draw.Canvas, x, y func(float64) vg.Length) {
			c.FillPolygon(color.NRGBA{A: 0x18}, box(x(-negligible), x(negligible), c.Min.Y, c.Max.Y))
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{Y: 0x40}, Width: 0.8}, x(0), c.Min.Y, x(0), c.Max.Y)
			for i, e := range rows {
				at := y(float64(i))
				addTip(c, vg.Point{X: x(e.Mean), Y: at}, "%v", e)
				c.StrokeLine2(draw.LineStyle{Color: palette[0], Width: 1.8}, x(e.Low), at, x(e.High), at)
				c.DrawGlyph(draw.GlyphStyle{Color: palette[0], Radius: 3.2, Shape: glyphs[0]}, vg.Point{X: x(e.Mean), Y: at})
			}
		}))
		p.Draw(c)
		return nil
	}}
}
