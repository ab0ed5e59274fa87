package web

import (
	"bytes"
	"html/template"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/rcptune/rcptune/internal/analysis/report"
)

const htmlType = "text/html; charset=utf-8"

var pages = template.Must(template.Must(template.New("").Funcs(template.FuncMap{
	"escape":   url.PathEscape,
	"when":     report.When,
	"left":     inRoundTime,
	"before":   func(n int) int { return n - 1 },
	"after":    func(n int) int { return n + 1 },
	"hyphened": func(words string) string { return strings.ReplaceAll(words, " ", "-") },
	"rows":     report.PrintedTable,
	"cells":    report.Cells,
}).Parse(report.TableTemplate)).ParseFS(files, "pages/*.html"))

func render(w http.ResponseWriter, name string, data any) error {
	var b bytes.Buffer
	err := pages.ExecuteTemplate(&b, name, data)
	return send(w, htmlType, b.Bytes(), err)
}

// inRoundTime drops the seconds from ten minutes on, since an estimate is not that good.
func inRoundTime(seconds float64) string {
	left := time.Duration(max(seconds, 1)) * time.Second
	if left < 10*time.Minute {
		return left.String()
	}
	return strings.TrimSuffix(left.Round(time.Minute).String(), "0s")
}

func apiOf(study string) string { return "/api/v1/studies/" + url.PathEscape(study) }
