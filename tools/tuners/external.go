package main

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/tuner"
)

var (
	//go:embed optuna_peer.py
	optunaScript string
	//go:embed irace_peer.R
	iraceScript string
)

// converse starts a program, and lets talk write to it and read its lines.
func converse(ctx context.Context, talk func(io.Writer, *bufio.Scanner) error, name string, args ...string) error {
	command := exec.CommandContext(ctx, name, args...)
	command.Stderr = os.Stderr
	in, errIn := command.StdinPipe()
	out, errOut := command.StdoutPipe()
	if err := errors.Join(errIn, errOut, command.Start()); err != nil {
		return err
	}
	return errors.Join(talk(in, bufio.NewScanner(out)), in.Close(), command.Wait())
}

func optuna(ctx context.Context, c *contest) (best space.Params, err error) {
	err = converse(ctx, func(to io.Writer, from *bufio.Scanner) error {
		setup := map[string]any{"dimensions": c.space.Dimensions, "seed": c.seed, "starts": c.starts}
		if err := json.NewEncoder(to).Encode(setup); err != nil {
			return err
		}
		best, err = c.search(ctx, func(history []proposer.Row) (params space.Params, err error) {
			if len(history) > 0 {
				fmt.Fprintln(to, history[len(history)-1].Y)
			}
			if !from.Scan() {
				return nil, io.ErrUnexpectedEOF
			}
			err = json.Unmarshal(from.Bytes(), &params)
			return params, err
		})
		return err
	}, "/usr/bin/python3", "-c", optunaScript) // where Debian's packages install
	return best, err
}

func irace(ctx context.Context, c *contest) (best space.Params, err error) {
	// irace counts runs, and those that reach the lower bound use fewer schedules.
	probe := &contest{arena: c.arena}
	runs := make([]tuner.Run, len(c.tuning))
	for i, hash := range c.tuning {
		runs[i].Instance = hash
	}
	if _, err := c.mean(ctx, probe, c.space.Starts(c.budget)[0], 0, runs); err != nil {
		return nil, err
	}
	experiments := c.schedules * int64(len(runs)) / probe.spent.Load()

	script, err := os.CreateTemp("", "irace*.R")
	if err != nil {
		return nil, err
	}
	defer os.Remove(script.Name())
	_, err = fmt.Fprintf(script, "space <- %q\nstarts <- %q\ninstances <- %d\nexperiments <- %d\nseed <- %d\n%s",
		iraceParameters(c.space), iraceStarts(c), len(c.tuning), experiments, c.seed, iraceScript)
	if err := errors.Join(err, script.Close()); err != nil {
		return nil, err
	}
	err = converse(ctx, func(to io.Writer, from *bufio.Scanner) error {
		for from.Scan() {
			var index int
			var seed uint64
			if strings.HasPrefix(from.Text(), "BEST ") {
				best = parseParams(from.Text())
			} else if n, _ := fmt.Sscanf(from.Text(), "RUN %d %d", &index, &seed); n == 2 {
				value, err := c.mean(ctx, c, parseParams(from.Text()), seed, runs[index-1:index])
				if err != nil {
					return err
				}
				fmt.Fprintln(to, value)
			}
		}
		return from.Err()
	}, "Rscript", script.Name())
	return best, err
}

func iraceParameters(s planspace.Space) string {
	var lines []string
	for _, d := range s.Dimensions {
		kind, domain := "r", fmt.Sprintf("%g, %g", d.Low, d.High)
		switch {
		case d.Choices != nil:
			kind, domain = "c", strings.Join(d.Choices, ", ")
		case d.Integer:
			kind = "i"
		case d.Log:
			kind = "r,log"
		}
		lines = append(lines, fmt.Sprintf(`p_%s "" %s (%s)`, d.Name, kind, domain))
	}
	return strings.Join(lines, "\n")
}

func iraceStarts(c *contest) string {
	lines := make([]string, 1+len(c.starts))
	for _, d := range c.space.Dimensions {
		lines[0] += " p_" + d.Name
		for i, params := range c.starts {
			lines[i+1] += fmt.Sprint(" ", params[d.Name])
		}
	}
	return strings.Join(lines, "\n")
}

// parseParams reads the name=value fields of a line.
func parseParams(line string) space.Params {
	params := space.Params{}
	for field := range strings.FieldsSeq(line) {
		if name, value, found := strings.Cut(field, "="); found {
			params[name] = value
			if number, err := strconv.ParseFloat(value, 64); err == nil {
				params[name] = number
			}
		}
	}
	return params
}
