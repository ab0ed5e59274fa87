package chart

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// lettering is a canvas whose text looks right whatever fonts its reader has. It draws the
// letters as shapes, since the PDF canvas garbles all but ASCII, and an SVG's reader may lack the font.
type lettering struct {
	vg.Canvas
	format string
	tips   []tip
	widths []vg.Length // of each text, or 0 if it has no shapes
}

func (l *lettering) FillString(face font.Face, at vg.Point, text string) {
	if l.format != "pdf" {
		l.Canvas.FillString(face, at, text)
	}
	var width vg.Length
	if l.format == "pdf" || l.format == "svg" && hasLetters(face, text) {
		l.outline(face, at, text)
		width = face.Width(text)
	}
	l.widths = append(l.widths, width)
}

func hasLetters(face font.Face, text string) bool {
	return !strings.ContainsFunc(text, func(letter rune) bool {
		index, _ := face.Face.GlyphIndex(nil, letter)
		return index == 0
	})
}

func (l *lettering) outline(face font.Face, at vg.Point, text string) {
	const units = 2048
	var buffer sfnt.Buffer
	var path vg.Path
	for i, letter := range text {
		origin := at.X + face.Width(text[:i+utf8.RuneLen(letter)]) - face.Width(string(letter))
		point := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: origin + vg.Length(p.X)*face.Font.Size/units, Y: at.Y - vg.Length(p.Y)*face.Font.Size/units}
		}
		// A letter that the font lacks comes out as its empty box.
		index, _ := face.Face.GlyphIndex(&buffer, letter)
		segments, _ := face.Face.LoadGlyph(&buffer, index, units, nil)
		var last vg.Point
		for _, s := range segments {
			switch to := point(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
				last = to
			case sfnt.SegmentOpLineTo:
				path.Line(to)
				last = to
			default: // TrueType has only quadratic curves, and PDF only cubic ones
				end := point(s.Args[1])
				path.CubeTo(last.Add(to.Sub(last).Scale(2.0/3)), end.Add(to.Sub(end).Scale(2.0/3)), end)
				last = end
			}
		}
	}
	if len(path) > 0 {
		l.Fill(path)
	}
}

// fit hides the text of an SVG behind its shapes, where it can still be searched and selected.
func (l *lettering) fit(svg []byte) []byte {
	parts := bytes.Split(svg, []byte("<text "))
	fitted := parts[0]
	for i, part := range parts[1:] {
		part = bytes.Replace(part, []byte("Liberation Sans"), []byte("Liberation Sans,sans-serif"), 1)
		fitted = append(fitted, "<text "...)
		if l.widths[i] > 0 {
			fitted = fmt.Appendf(fitted, `opacity="0" textLength="%.2f" `, l.widths[i].Points())
		}
		fitted = append(fitted, part...)
	}
	return fitted
}
