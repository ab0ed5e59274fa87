package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/progress"
	"github.com/rcptune/rcptune/internal/service/config"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/internal/work"
	"github.com/rcptune/rcptune/policy"
)

var spaces = planspace.Names()

// input reads the instances that a command is given.
type input struct {
	cmd     *cobra.Command
	skipBad *bool
	bounds  []string
}

func newInput(cmd *cobra.Command) *input {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return errors.New("give at least one file, folder or archive of instances")
		}
		return nil
	}
	return &input{cmd: cmd, skipBad: cmd.Flags().Bool("skip-bad", false, "report unreadable instances and go on without them")}
}

func (in *input) withBounds() *input {
	in.cmd.Flags().StringArrayVar(&in.bounds, "bounds", nil, "file of optima or bounds, besides those among the PATHs; may be repeated")
	return in
}

func (in *input) load(paths []string) (*instance.Set, error) {
	set, err := in.loadFiles(paths)
	if err == nil && len(set.Instances) == 0 {
		return nil, fmt.Errorf("no instances in %s", strings.Join(paths, ", "))
	}
	return set, err
}

// loadFiles reads the bounds and some paths, which need not hold any instance.
func (in *input) loadFiles(paths []string) (*instance.Set, error) {
	for _, file := range in.bounds {
		if set, err := instance.Load(file); err != nil {
			return nil, err
		} else if set.Bounds.Len() == 0 {
			return nil, fmt.Errorf("%s: there are no bounds in it", file)
		}
	}
	set, err := instance.Load(slices.Concat(in.bounds, paths)...)
	// Notes on bounds have their own count, so that no number of others can hide them.
	onBounds := func(note *instance.Error) bool { return strings.HasPrefix(note.Cause, "its bounds") }
	in.note(set.Notes)
	in.note(slices.DeleteFunc(slices.Clone(set.Remarks), onBounds))
	in.note(slices.DeleteFunc(slices.Clone(set.Remarks), func(note *instance.Error) bool { return !onBounds(note) }))
	if err != nil && !*in.skipBad {
		return nil, err
	}
	for _, refused := range set.Refused {
		warn(in.cmd, "skipped: %v", refused)
	}
	return set, nil
}

func (in *input) note(notes []*instance.Error) {
	const shown = 10
	for _, note := range notes[:min(len(notes), shown)] {
		warn(in.cmd, "note: %v", note)
	}
	if more := len(notes) - shown; more > 0 {
		warn(in.cmd, "note: and %d more such notes", more)
	}
}

// distinct returns one instance of each content, so that statistics count none twice.
func (in *input) distinct(set *instance.Set) (kept []*instance.Instance) {
	first, example := map[string]string{}, ""
	for _, project := range set.Instances {
		hash := project.Hash()
		if name, repeated := first[hash]; repeated {
			example = cmp.Or(example, project.Name+" repeats "+name)
		} else {
			first[hash], kept = project.Name, append(kept, project)
		}
	}
	if example != "" {
		warn(in.cmd, "note: %d of the %d instances are repeats, and count once; %s", len(set.Instances)-len(kept), len(set.Instances), example)
	}
	return kept
}

func warn(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintln(cmd.ErrOrStderr(), text.OneLine(fmt.Sprintf(format, args...)))
}

const policyUsage = "policy file, or the shipped policy classic, paper, justified or full"

// readAnyPolicy reads a file or, if there is none of that name, a shipped policy.
func readAnyPolicy(name string) (*policy.Policy, error) {
	noteEncoding(name)
	return studies.ReadPolicy(name, name)
}

// readPolicy is readAnyPolicy for a policy that the sampler can run.
func readPolicy(name string) (*policy.Policy, error) {
	p, err := readAnyPolicy(name)
	if err == nil && p.IsForProgram() {
		return nil, fmt.Errorf("%s configures another program, and not rcptune's sampler; `rcptune policy lookup` gives its arguments", name)
	}
	return p, err
}

func readConfig(path string) (*config.Config, error) {
	noteEncoding(path)
	return config.Load(path)
}

func noteEncoding(path string) {
	if text.IsGuessed(path) {
		fmt.Fprintf(os.Stderr, "note: %s: %s\n", path, text.GuessNote)
	}
}

// each runs do for 0 to total−1 on some workers, and shows the progress.
func each(cmd *cobra.Command, label string, total, workers int, do func(ctx context.Context, i int) error) error {
	meter := progress.New(cmd.ErrOrStderr())
	defer meter.Close()
	var done atomic.Int64
	return work.For(cmd.Context(), total, workers, func(ctx context.Context, i int) error {
		defer func() { meter.Count(label, int(done.Add(1)), total) }()
		return do(ctx, i)
	})
}

// warner prints a library's warnings, which may have several lines.
func warner(cmd *cobra.Command) func(message string) {
	return func(message string) {
		for line := range strings.SplitSeq("warning: "+message, "\n") {
			warn(cmd, "%s", line)
		}
	}
}
