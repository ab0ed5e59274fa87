package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

// Each of the shared cases stands for a kind of file that is easily misread. The
// packages' own tests go through more of each kind.
func TestSharedCases(t *testing.T) {
	folder := fixture.Shared(t, "../cases")
	const (
		solve = "solve --budget 50 --format csv "
		bench = "bench --budget 50 --seeds 1 --method asp "
	)
	cases := map[string][]string{
		bench + "twice":                               {"6 of the 12 instances are repeats", "; 6 instances"},
		solve + "two-name-columns":                    {"best_known", "\nk1,7,7,7,"},
		bench + "nomatch --bounds nomatch-bounds.csv": {"matched 0 of 1 instances", "measuring from the critical path"},
		bench + "clash":                               {"matched 1 of 2", "% above the critical path"},
		solve + "clash":                               {`p1,4,4,4,`, `P1,70,70,,`},
		solve + "transposed.dzn":                      {"rcptune: transposed.dzn:4: rr has the wrong shape"},
		solve + "zero-based.dzn":                      {"rcptune: zero-based.dzn:2: d has the wrong shape"},
		solve + "unnamed-total.csv":                   {"rcptune: unnamed-total.csv:5: .*row of totals"},
		solve + "year-heading.csv":                    {`resources crew \(capacity 4\), Cost \(capacity 2026\)`},
		"policy show null-threshold.json":             {"rcptune: null-threshold.json:8: null"},
		"features ranges":                             {"matched 2 of 2", `\na +2 `, `\nb +2 `},
		solve + "minizinc.json":                       {"\nminizinc,7,"},

		solve + "ranges": {"\na,7,7,7,", "\nb,9,9,9,"},
		bench + "ranges/a.rcp ranges/b.rcp --bounds ghent-bounds.csv":   {"matched 2 of 2", "% above the critical path"},
		bench + "ranges/a.rcp --bounds ghent-bounds.csv":                {"% above the optimum"},
		bench + "ranges/a.rcp ranges/b.rcp --bounds solver-results.csv": {"matched 2 of 2", "% above the critical path"},
		bench + "ranges/a.rcp --bounds solver-results.csv":              {"% above the optimum"},

		solve + "tuning/deadlines.sm":     {"deadlines.sm:35: the section DEADLINES is not supported"},
		solve + "project.xml":             {"MS Project files are not read; export a task table"},
		solve + "project.xer":             {"Primavera files are not read; export a task table"},
		solve + "other-schema.json":       {`it is JSON, but has no "activities"`},
		solve + "three-point.csv":         {`no duration column.*"min" "mode" "max"`},
		solve + "multimode.data":          {"three numbers on the first line.*multi-mode.*non-renewable"},
		solve + "consprod.rcp":            {"three numbers on the first line.*multi-mode.*non-renewable"},
		solve + "max.dzn":                 {`time lags \(RCPSP/max\)`},
		solve + "lfs-pointer.sm":          {"Git LFS pointer"},
		solve + "quoted-number.json":      {"quoted-number.json:1: a capacity must be a whole number"},
		"config check quoted-trials.yaml": {"quoted-trials.yaml:4: .*remove any quotes"},
	}
	for name := range strings.FieldsSeq("dash zero-for-none fs days dates immediate original-duration float-ids index-column letter-case row-numbers") {
		cases[solve+name+".csv"] = []string{"\n" + name + ",7,"}
		cases["features --format csv "+name+".csv"] = []string{"\n" + name + ",2,"}
	}
	for command, patterns := range cases {
		cmd := exec.CommandContext(t.Context(), "rcptune", strings.Fields(command)...)
		cmd.Dir = folder
		output, _ := cmd.CombinedOutput() // the patterns tell a refusal from a result
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).Match(output) {
				t.Errorf("%s: no %q in\n%s", command, pattern, output)
			}
		}
	}
}
