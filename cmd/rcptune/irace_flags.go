package main

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rcptune/rcptune/internal/program/scenario"
)

// iraceFlags are the flags that stand for a scenario's keys, by key.
type iraceFlags map[string]*pflag.Flag

func newIraceFlags(cmd *cobra.Command) iraceFlags {
	flags := iraceFlags{}
	for _, option := range scenario.Options {
		if option.Flag == "" {
			continue
		}
		cmd.Flags().StringP(option.Flag, option.Short, "", "as in irace: "+option.Meaning)
		flags[option.Key] = cmd.Flag(option.Flag)
		flags[option.Key].Hidden = option.Meaning == "" // it gets a note or a refusal
	}
	return flags
}

func (f iraceFlags) given() map[string]string {
	values := map[string]string{}
	for key, flag := range f {
		if flag.Changed {
			values[key] = flag.Value.String()
		}
	}
	return values
}

func (f iraceFlags) any() bool { return len(f.given()) > 0 }

// source falls back on the working folder's scenario, if it has one, as irace does.
func (f iraceFlags) source(file string) scenario.Source {
	const usual = "scenario.txt"
	if _, err := os.Stat(usual); file == "" && err == nil {
		file = usual
	}
	return scenario.Source{File: file, Flags: f.given()}
}
