package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rcptune/rcptune/internal/table"
)

// Axis is one of several parallel ones. Its marks are spread evenly, from the bottom up.
type Axis struct {
	Name  string
	Marks []string
}

// Strand crosses each axis at a share of its height, or misses it with NaN.
type Strand struct {
	Shares        []float64
	IsHighlighted bool
}

// Parallel draws parallel coordinates (Inselberg, 1985). Later strands lie on top.
func Parallel(axes []Axis, strands []Strand, data *table.Table) Chart {
	const longestName = 14
	return Chart{Data: data, width: width, height: 260, draw: func(c draw.Canvas) error {
		style := newPlot("", "").X.Tick.Label
		style.Font = sans(9)
		style.YAlign = draw.YCenter
		area := draw.Crop(c, 36, -46, 26, -6)
		at := func(axis int, share float64) vg.Point {
			return vg.Point{X: area.X(float64(axis) / float64(len(axes)-1)), Y: area.Y(share)}
		}
		for _, strand := range strands {
			line := draw.LineStyle{Color: color.NRGBA{A: 0x20}, Width: 0.5}
			if strand.IsHighlighted {
				line = draw.LineStyle{Color: palette[6], Width: 0.9}
			}
			for i := 1; i < len(axes); i++ {
				if from, to := strand.Shares[i-1], strand.Shares[i]; from >= 0 && to >= 0 {
					c.StrokeLines(line, []vg.Point{at(i-1, from), at(i, to)})
				}
			}
		}
		for i, axis := range axes {
			c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.8}, []vg.Point{at(i, 0), at(i, 1)})
			style.XAlign = draw.XCenter
			c.FillText(style, at(i, 0).Sub(vg.Point{Y: 18}), shortened(axis.Name, longestName))
			style.XAlign = draw.XLeft
			for m, mark := range axis.Marks {
				place := at(i, float64(m)/float64(len(axis.Marks)-1)).Add(vg.Point{X: 3})
				c.FillText(style, place, shortened(mark, longestName))
			}
		}
		return nil
	}}
}
