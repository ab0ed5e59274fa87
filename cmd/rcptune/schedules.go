package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/mip"
	"github.com/rcptune/rcptune/internal/table"
)

// scheduleFiles are the flags with which solve writes schedules to files.
type scheduleFiles struct{ folder, format, gantt *string }

func newScheduleFiles(cmd *cobra.Command) scheduleFiles {
	return scheduleFiles{
		folder: cmd.Flags().String("schedules", "", "folder that gets a file for each schedule"),
		format: choiceFlag(cmd, "schedule-format", "csv", "format of those files", append([]string{"csv", "json"}, startFormats...)...),
		gantt:  cmd.Flags().String("gantt", "", "draw the schedule and its resource profiles to this .svg, .pdf, .png or .html file"),
	}
}

func (f scheduleFiles) write(projects []*instance.Instance, solutions []solution) error {
	if *f.gantt != "" {
		if err := writeFigure(*f.gantt, "Schedule of "+projects[0].Name, chart.Gantt(projects[0], solutions[0].Starts)); err != nil {
			return err
		}
	}
	if *f.folder == "" {
		return nil
	}
	for i, s := range solutions {
		var data []byte
		switch *f.format {
		case "json":
			data, _ = json.Marshal(s) // numbers and strings always encode
		case "csv":
			t := table.New("activity", "name", "start", "finish")
			for j, activity := range projects[i].Activities {
				t.Add(j+1, activity.Name, s.Starts[j], s.Starts[j]+activity.Duration)
			}
			data = t.CSV()
		default:
			data = warmStart(*f.format, projects[i], s)
		}
		// The infix keeps a schedule from replacing the instance that it solves.
		if err := atomicfile.Write(fileFor(*f.folder, s.Instance, "schedule."+*f.format), data); err != nil {
			return err
		}
	}
	return nil
}

// startFormats give a schedule to other solvers: MiniZinc, CBC, and those that read Gurobi's MIP starts.
var startFormats = []string{"dzn", "cbc", "mst"}

func warmStart(format string, project *instance.Instance, s solution) []byte {
	if format != "dzn" {
		return mip.Start(project, s.Starts, s.Makespan, format == "cbc")
	}
	return fmt.Appendf(nil, "start = %s;\nmakespan = %d;\n", strings.ReplaceAll(fmt.Sprint(s.Starts), " ", ", "), s.Makespan)
}
