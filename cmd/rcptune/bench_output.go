package main

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/rcptune/rcptune/internal/table"
)

func printBench(out output, results []benchResult) error {
	t := benchTable(results, *out.format != "csv")
	if *out.format != "latex" {
		out.say("%s\n", benchSetting(results))
		return out.print(results, t)
	}
	t.Drop("reached")
	caption := "Mean " + benchSetting(results) + ". Brackets have 95 % intervals over the instances. Behind is the paired difference to the first method."
	_, err := io.WriteString(out.cmd.OutOrStdout(), t.Floats(caption))
	return err
}

// benchSetting says what holds for all rows.
func benchSetting(results []benchResult) string {
	r := results[0]
	setting := fmt.Sprintf("%% above the %s; %d instances, %d seeds", r.Reference, r.Instances, r.Seeds)
	if r.Group != "" {
		setting = fmt.Sprintf("%% above each group's reference; %d seeds", r.Seeds)
	}
	if r.Time > 0 {
		setting += fmt.Sprintf(", %v for each run", time.Duration(r.Time*float64(time.Second)).Round(time.Microsecond))
	}
	return setting
}

func benchTable(results []benchResult, forReading bool) *table.Table {
	cell := func(value *float64, decimals int) any {
		if value == nil {
			return nil
		}
		return table.Fixed(*value, decimals)
	}
	t := table.New("group", "instances", "reference", "method", "budget", "deviation", "low", "high", "behind", "behind_low", "behind_high",
		"reached", "schedules", "seconds", "matched", "improved")
	for _, r := range results {
		t.Add(r.Group, r.Instances, r.Reference, r.Method, r.Budget,
			cell(&r.Deviation, 3), cell(r.Low, 3), cell(r.High, 3), cell(&r.Behind, 3), cell(r.BehindLow, 3), cell(r.BehindHigh, 3),
			cell(&r.Reached, 1), cell(&r.Schedules, 0), cell(&r.Seconds, 4), cell(r.Matched, 1), cell(r.Improved, 1))
	}
	if results[0].Group == "" {
		t.Drop("group")
		t.Drop("instances")
		t.Drop("reference")
	}
	if forReading && results[0].Budget == 0 {
		t.Drop("budget")
	}
	if forReading && !slices.ContainsFunc(results, func(r benchResult) bool { return r.Matched != nil }) {
		t.Drop("matched")
		t.Drop("improved")
	}
	return t
}
