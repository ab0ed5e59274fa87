// Package chart draws the project's plots, in one style that does not rely on
// colour alone.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
)

// Chart is a plot that can be rendered to any format.
type Chart struct {
	// Data is what it shows, or nil. Missing is set where it has only that sentence to show.
	Data    *table.Table
	Missing string

	width, height vg.Length
	draw          func(c draw.Canvas) error
}

// width is in points, and suits a page's column of text.
const width = 520

// Render returns the chart as "svg", "pdf" or "png".
func (c Chart) Render(format string) ([]byte, error) {
	canvas, err := draw.NewFormattedCanvas(c.width, c.height, format)
	if err != nil {
		return nil, err
	}
	lettered := &lettering{Canvas: canvas, format: format}
	whole := draw.NewCanvas(lettered, c.width, c.height)
	whole.FillPolygon(color.White, []vg.Point{{}, {X: c.width}, {X: c.width, Y: c.height}, {Y: c.height}})
	if err := c.draw(draw.Crop(whole, 6, -10, 6, -8)); err != nil {
		return nil, err
	}
	var b bytes.Buffer
	if _, err = canvas.WriteTo(&b); format == "svg" {
		return withTips(lettered.fit(b.Bytes()), lettered.tips, c.height), err
	}
	return b.Bytes(), err
}

// Notice stands in for a plot that cannot be drawn.
func Notice(sentence string) Chart {
	return Chart{Missing: sentence, width: width, height: 36, draw: func(c draw.Canvas) error {
		style := newPlot("", "").X.Tick.Label
		style.XAlign = draw.XLeft
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, sentence)
		return nil
	}}
}

func faint(colour color.NRGBA) color.NRGBA {
	colour.A = 0x38
	return colour
}

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0x22, 0x22, 0x22, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

var glyphs = []draw.GlyphDrawer{
	draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.PlusGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
}

var dashes = [][]vg.Length{nil, {6, 2}, {2, 2}, {8, 2, 2, 2}}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(11), sans(10), 5
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)
	return p
}

func label(value float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.10g", value), 64)
	return strconv.FormatFloat(rounded+0, 'f', -1, 64)
}

// linearTicks are round multiples of 1, 2 or 5.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/8)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 8 {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: label(i * step)})
	}
	return ticks
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high)+1e-9; power++ {
		for _, factor := range []float64{1, 2, 5} {
			if value := factor * math.Pow(10, power); value >= low && value <= high*(1+1e-9) && (factor == 1 || high/low <= 2000) {
				ticks = append(ticks, plot.Tick{Value: value, Label: label(value)})
			}
		}
	}
	return ticks
}

// logarithmic turns an axis that already has its data into a logarithmic one.
func logarithmic(axis *plot.Axis) {
	if axis.Min > 0 && !math.IsInf(axis.Min, 1) {
		if axis.Max < 4*axis.Min {
			axis.Min, axis.Max = axis.Min/2, axis.Max*2
		}
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

func namedTicks(names []string) plot.ConstantTicks {
	ticks := make([]plot.Tick, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: text.OneLine(name)}
	}
	return ticks
}
