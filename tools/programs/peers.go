package main

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/search/space"
)

var (
	//go:embed optuna_tpe.py
	optunaScript string
	//go:embed irace_peer.R
	iraceScript string
)

// converse starts a program in a folder, and lets talk write to it and read its lines.
func converse(ctx context.Context, folder string, talk func(io.Writer, *bufio.Scanner) error, command ...string) error {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir = folder
	cmd.Stderr = os.Stderr
	in, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	if err := errors.Join(errIn, errOut, cmd.Start()); err != nil {
		return err
	}
	return errors.Join(talk(in, bufio.NewScanner(out)), in.Close(), cmd.Wait())
}

// irace runs with its default settings.
func irace(ctx context.Context, c contest) (choice, error) {
	var best space.Params
	talk := func(to io.Writer, from *bufio.Scanner) error {
		for from.Scan() {
			var instance, seed int
			if strings.HasPrefix(from.Text(), "BEST ") {
				best = c.parse(from.Text())
			} else if n, _ := fmt.Sscanf(from.Text(), "RUN %d %d", &instance, &seed); n == 2 {
				cost, err := c.run(ctx, c.parse(from.Text()), instance-1, seed)
				if err != nil {
					return err
				}
				fmt.Fprintln(to, cost)
			}
		}
		return from.Err()
	}
	err := converse(ctx, c.folder, talk, "Rscript", "-e", iraceScript, strconv.Itoa(c.given), strconv.Itoa(c.runs), strconv.Itoa(c.seed))
	return always(best), err
}

// parse reads the name=value fields of a line.
func (s *subject) parse(line string) space.Params {
	values := map[string]string{}
	for field := range strings.FieldsSeq(line) {
		name, value, _ := strings.Cut(field, "=")
		values[name] = value
	}
	params := space.Params{}
	for _, d := range s.space.Dimensions() {
		switch value := values[d.Name]; {
		case value == "NA" || value == "":
		case d.Choices != nil:
			params[d.Name] = value
		default:
			params[d.Name], _ = strconv.ParseFloat(value, 64) // the tuner has written a number
		}
	}
	return params
}

// optuna runs its multivariate TPE. Each trial is the mean of the same runs, whose
// number grows with the square root of the tuning budget: 6, 11 and 24 for 300, 1,000 and 5,000.
func optuna(ctx context.Context, c contest) (choice, error) {
	rng := rand.New(rand.NewPCG(uint64(c.seed), 0))
	instances := rng.Perm(c.given)[:min(int(math.Round(math.Sqrt(float64(c.runs))/3)), c.given)]
	var best space.Params
	talk := func(to io.Writer, from *bufio.Scanner) error {
		requests := json.NewEncoder(to)
		if err := requests.Encode(map[string]any{"seed": c.seed, "default": c.space.Initial[0]}); err != nil {
			return err
		}
		least := math.Inf(1)
		for range c.runs / len(instances) {
			params, err := c.suggest(requests, from)
			if err != nil {
				return err
			}
			sum := 0.0
			for _, instance := range instances {
				cost, err := c.run(ctx, params, instance, 1000*c.seed+instance)
				if err != nil {
					return err
				}
				sum += cost
			}
			if sum < least {
				best, least = params, sum
			}
			if err := requests.Encode(map[string]any{"value": sum}); err != nil {
				return err
			}
		}
		return nil
	}
	err := converse(ctx, c.folder, talk, "/usr/bin/python3", "-c", optunaScript) // where Debian's packages install
	return always(best), err
}

// suggest asks Optuna for each active parameter. Conditions must name earlier ones.
func (s *subject) suggest(requests *json.Encoder, from *bufio.Scanner) (space.Params, error) {
	params := space.Params{}
	for _, d := range s.space.Dimensions() {
		probe := params.With(space.Dimensions{d}.Params(space.Point{0}))
		if active, _ := s.space.Resolve(probe); active[d.Name] == nil {
			continue
		}
		if err := requests.Encode(d); err != nil {
			return nil, err
		}
		if !from.Scan() {
			return nil, io.ErrUnexpectedEOF
		}
		if err := json.Unmarshal(from.Bytes(), &params); err != nil {
			return nil, err
		}
	}
	return params, nil
}
