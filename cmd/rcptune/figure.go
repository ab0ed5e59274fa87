package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/atomicfile"
)

func figureFormat(path string) string {
	return strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
}

func checkFigure(flag, path string) error {
	if path != "" && !slices.Contains([]string{"svg", "pdf", "png", "html"}, figureFormat(path)) {
		return usagef("%s takes a file that ends in .svg, .pdf, .png or .html", flag)
	}
	return nil
}

func writeFigure(path, title string, c chart.Chart) (err error) {
	var data []byte
	if format := figureFormat(path); format == "html" {
		data, err = report.Report{Title: title, Parts: []report.Part{report.Figure("figure", "", "", c)}}.HTML()
	} else {
		data, err = c.Render(format)
	}
	if err != nil {
		return err
	}
	return atomicfile.Write(path, data)
}
