package chart

import (
	"bytes"
	"fmt"
	"html"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rcptune/rcptune/internal/text"
)

// tip is what an SVG shows while the pointer rests on a place.
type tip struct {
	at   vg.Point
	text string
}

func addTip(c draw.Canvas, at vg.Point, format string, args ...any) {
	switch inner := c.Canvas.(type) {
	case draw.Canvas:
		addTip(inner, at, format, args...)
	case *lettering:
		inner.tips = append(inner.tips, tip{at, text.OneLine(fmt.Sprintf(format, args...))})
	}
}

func (e Effect) String() string {
	return fmt.Sprintf("%s %.4g (%.4g to %.4g)", e.Name, e.Mean, e.Low, e.High)
}

// tips is a plotter that draws nothing.
func (s *Series) tips(yNames []string) drawing {
	return func(c draw.Canvas, x, y func(float64) vg.Length) {
		for i := range s.X {
			value := fmt.Sprintf("%.4g", s.Y[i])
			if yNames != nil {
				value = yNames[int(s.Y[i])]
			}
			addTip(c, vg.Point{X: x(s.X[i]), Y: y(s.Y[i])}, "%s: %s at %.6g", s.Name, value, s.X[i])
		}
	}
}

func withTips(svg []byte, tips []tip, height vg.Length) []byte {
	const end = "</svg>"
	svg, _, _ = bytes.Cut(svg, []byte(end))
	for _, t := range tips {
		svg = fmt.Appendf(svg, `<circle cx="%.1f" cy="%.1f" r="5" opacity="0"><title>%s</title></circle>`+"\n", t.at.X, height-t.at.Y, html.EscapeString(t.text))
	}
	return append(svg, end+"\n"...)
}
