// Package report writes findings as one self-contained HTML file, with its plots
// and tables beside it in formats for papers.
package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/table"
)

// Report leads with its answer, in plain words.
type Report struct {
	Title  string
	Answer []string // paragraphs
	Parts  []Part
}

// Part is a stretch of a report. Every field is optional.
type Part struct {
	Heading string
	Text    string
	Name    string // of the files that Chart and Table are saved as
	Chart   *chart.Chart
	Table   *table.Table
	Folded  bool    // the table, or without one the chart, is long, so it opens on a click
	Classes []Class // shown in place of the table
}

// Figure returns a part with a chart.
func Figure(name, heading, text string, c chart.Chart) Part {
	return Part{Heading: heading, Text: text, Name: name, Chart: &c}
}

// ClassesTemplate defines "classes", which shows the result of Explain, and "table", which needs Cells as "cells".
//
//go:embed classes.html
var ClassesTemplate string

// Style is the style sheet of reports and of the dashboard.
//
//go:embed style.css
var Style string

//go:embed report.html
var pageSource string

var page = template.Must(template.New("report").Funcs(template.FuncMap{
	"style": func() template.CSS { return template.CSS(Style) },
	"cells": Cells,
	"image": func(c *chart.Chart) (template.URL, error) {
		svg, err := c.Render("svg")
		return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), err
	},
}).Parse(pageSource + ClassesTemplate))

// Cells returns a table's text, headings first.
func Cells(t *table.Table) [][]string { return t.Titled().Cells(func(s string) string { return s }) }

// HTML returns the report as a page that needs no other file.
func (r Report) HTML() ([]byte, error) {
	var b bytes.Buffer
	err := page.Execute(&b, r)
	return b.Bytes(), err
}

// Write saves report.html, plots/ and tables/ in a folder.
func (r Report) Write(folder string) (err error) {
	files := map[string][]byte{}
	if files["report.html"], err = r.HTML(); err != nil {
		return err
	}
	for _, part := range r.Parts {
		if part.Table != nil {
			files["tables/"+part.Name+".csv"], files["tables/"+part.Name+".tex"] = part.Table.CSV(), []byte(strings.Join(part.Table.LaTeX(), "\n"))
		}
		if part.Chart != nil && part.Chart.Data != nil {
			files["plots/"+part.Name+".csv"] = part.Chart.Data.CSV()
		}
		for _, format := range []string{"svg", "pdf"} {
			if part.Chart == nil {
				break
			}
			if files["plots/"+part.Name+"."+format], err = part.Chart.Render(format); err != nil {
				return err
			}
		}
	}
	for name, data := range files {
		if err := atomicfile.Write(filepath.Join(folder, name), data); err != nil {
			return err
		}
	}
	return nil
}
