package chart

import (
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
)

// Sample is some named values.
type Sample struct {
	Name   string
	Values []float64
}

// Boxes draws Tukey's box plots, from the top down.
func Boxes(xLabel string, samples []Sample) Chart {
	data := table.New("name", xLabel)
	for _, sample := range samples {
		for _, value := range sample.Values {
			data.Add(sample.Name, value)
		}
	}
	return Chart{Data: data, width: width, height: vg.Length(70 + 22*len(samples)), draw: func(c draw.Canvas) error {
		p := newPlot(text.OneLine(xLabel), "")
		var names []string
		for _, sample := range slices.Backward(samples) {
			box, err := plotter.NewBoxPlot(13, float64(len(names)), plotter.Values(sample.Values))
			if err != nil {
				return err
			}
			box.Horizontal = true
			box.FillColor = faint(palette[0])
			box.GlyphStyle.Radius = 1.5
			p.Add(box)
			names = append(names, sample.Name)
		}
		p.Y.Min, p.Y.Max = -0.6, float64(len(names))-0.4
		p.Y.Tick.Marker = namedTicks(names)
		p.Draw(c)
		return nil
	}}
}
