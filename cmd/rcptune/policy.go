package main

import (
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/policy"
)

func policyCommand() *cobra.Command {
	return group("policy", "Show, look up, export and manage policies",
		showCommand(), lookupCommand(), exportCommand(), historyCommand(), diffCommand(), rollbackCommand())
}

func showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "show [FILE]", Short: "Print a policy as a table",
		Example: "  rcptune policy show policy.json\n  rcptune policy show --method asp", Args: cobra.MaximumNArgs(1),
	}
	out, name := newOutput(cmd), cmd.Flags().String("policy", "full", policyUsage)
	method := choiceFlag(cmd, "method", "", "published method", policy.Methods()...)
	cmd.MarkFlagsMutuallyExclusive("policy", "method")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		read, source := readPolicy, append(args, *name)[0]
		if *method != "" {
			read, source = policy.Published, *method
		}
		p, err := read(source)
		if err != nil {
			return err
		}
		file, err := p.Encode()
		if err != nil {
			return err
		}
		out.say("Policy %s\n", text.OneLine(p.Name))
		if err := out.print(json.RawMessage(file), table.Of(report.PolicyRows(p))); err != nil || p.Provenance == nil || p.Provenance.HeldOut == nil {
			return err
		}
		record := p.Provenance
		out.say("\nTuned in space %s with %d trials and seed %d, on %d training and %d validation instances.",
			text.OneLine(p.Space), record.Trials, record.Seed, record.Training, record.Validation)
		out.say("%s", strings.Join(report.Headline(p), "\n"))
		out.say("\nHeld out, in %% above the %s:\n\n%s\nFrom ASP to the tuned policy, with each step's gain:\n\n%s",
			text.OneLine(record.Reference), report.ScoreTable(record.HeldOut).Text(), report.ScoreTable(record.Ablation).Text())
		return nil
	}
	return cmd
}

func lookupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "lookup PATH…", Short: "Print the class and plan that a policy gives each instance",
		Example: "  rcptune policy lookup j301_1.sm --policy policy.json --budget 5000 --format json",
	}
	in, out, name := newInput(cmd), newOutput(cmd), cmd.Flags().String("policy", "full", policyUsage)
	budget := countFlag(cmd, "budget", 1000, "budget, in passes")
	cmd.RunE = func(_ *cobra.Command, paths []string) error {
		p, err := readPolicy(*name)
		if err != nil {
			return err
		}
		set, err := in.load(paths)
		if err != nil {
			return err
		}
		type record struct {
			Instance string `json:"instance"`
			policy.Match
		}
		var records []record
		t := table.New("instance", "class", "alpha", "passes", "elite", "note")
		for _, project := range set.Instances {
			match := p.Lookup(features.Of(project), *budget)
			row, note := policy.Single("", match.Plan).Rows()[0], ""
			if match.Outside != nil {
				note = strings.Join(match.Outside, "; ")
			}
			records = append(records, record{project.Name, match})
			t.Add(project.Name, match.Class, row.Alpha, row.Passes, row.Elite, note)
		}
		return out.print(records, t)
	}
	return cmd
}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export --to FORMAT",
		Short: "Write a policy as a table, as code, or as conformance cases",
		Long: `Write a policy as a table (csv, markdown, latex), or as one file of code with no
dependencies (python, cpp, go). "cases" writes conformance cases for your own
implementation, and "schema" the JSON Schema of policy files.`,
		Example: "  rcptune policy export --policy policy.json --to python --out rcptune_policy.py", Args: cobra.NoArgs,
	}
	name, file := cmd.Flags().String("policy", "full", policyUsage), cmd.Flags().String("out", "", "file to write (default: standard output)")
	format := choiceFlag(cmd, "to", "", "format", policy.ExportFormats()...)
	required(cmd, "to")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		p, err := readPolicy(*name)
		if err != nil {
			return err
		}
		data, err := p.Export(*format)
		if err != nil {
			return err
		}
		if *file != "" {
			return atomicfile.Write(*file, data)
		}
		_, err = cmd.OutOrStdout().Write(data)
		return err
	}
	return cmd
}
