package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/policy"
)

// restrictionFlags are --set and --range.
type restrictionFlags struct{ set, ranges []string }

func (f *restrictionFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "fix a parameter, as NAME=VALUE; may be repeated; \"rcptune parameters\" lists the sampler's")
	cmd.Flags().StringArrayVar(&f.ranges, "range", nil, "bound a parameter, as NAME=LOW:HIGH; may be repeated")
}

func (f *restrictionFlags) parse() (r scenario.Restrictions, err error) {
	const form = "%q needs the form NAME=VALUE for --set, or NAME=LOW:HIGH for --range"
	r = scenario.Restrictions{Set: map[string]string{}, Ranges: map[string]policy.Range{}}
	for _, setting := range f.set {
		name, value, isFound := strings.Cut(setting, "=")
		if !isFound {
			return r, fmt.Errorf(form, setting)
		}
		r.Set[name] = value
	}
	for _, setting := range f.ranges {
		name, value, isFound := strings.Cut(setting, "=")
		if !isFound {
			return r, fmt.Errorf(form, setting)
		}
		if r.Ranges[name], err = studies.ParseRange(value); err != nil {
			return r, fmt.Errorf("--range %s: %w", name, err)
		}
	}
	return r, nil
}
