package web

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/service/daemon"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/policy"
)

// version reads a version number from the path. "current" is 0.
func (c call) version(name string) (int, error) {
	if c.PathValue(name) == "current" {
		return 0, nil
	}
	return number("version", c.PathValue(name), 0, 1, math.MaxInt32)
}

func (s *server) listPolicies(c call) error {
	versions, err := s.Store.Versions(c.Context(), c.name)
	return reply(c.w, versions, err)
}

func (s *server) getPolicy(c call) error {
	which, err := c.version("version")
	if err != nil {
		return err
	}
	version, err := s.Store.Version(c.Context(), c.name, which)
	format := c.URL.Query().Get("to")
	if format == "" || err != nil {
		return send(c.w, "application/json", []byte(version.File), err)
	}
	p, err := version.Policy()
	if err != nil {
		return err
	}
	data, err := p.Export(format)
	if err != nil {
		return fmt.Errorf("%w: %w", daemon.ErrInvalid, err)
	}
	return send(c.w, "text/plain; charset=utf-8", data, nil)
}

func (s *server) diffPolicies(c call) error {
	from, errFrom := c.version("version")
	to, errTo := c.version("next")
	if err := errors.Join(errFrom, errTo); err != nil {
		return err
	}
	changes, err := studies.Diff(c.Context(), s.Store, c.name, from, to)
	return reply(c.w, changes, err)
}

func rollback(c call) error {
	which, err := c.version("version")
	if err != nil {
		return err
	}
	version, err := c.study.Rollback(c.Context(), which)
	return reply(c.w, version, err)
}

func (s *server) lookup(c call) error {
	budget, errBudget := number("budget", c.URL.Query().Get("budget"), 1000, 1, math.MaxInt32)
	data, errBody := c.body()
	if err := errors.Join(errBudget, errBody); err != nil {
		return err
	}
	version, err := s.Store.Version(c.Context(), c.name, 0)
	if err != nil {
		return err
	}
	p, err := version.Policy()
	if err != nil {
		return err
	}
	if p.IsForProgram() {
		return lookUpProgram(c, p, version.Version, data)
	}
	f, err := featuresOf(data)
	if err != nil {
		return err
	}
	return reply(c.w, struct {
		policy.Match
		Features features.Features `json:"features"`
		Version  int               `json:"version"`
	}{p.Lookup(f, budget), f, version.Version}, nil)
}

func featuresOf(project []byte) (features.Features, error) {
	in, err := instance.Parse("body", project)
	if err != nil {
		return features.Features{}, fmt.Errorf("%w instance: %w", daemon.ErrInvalid, err)
	}
	return features.Of(in), nil
}

// lookUpProgram takes each feature from the query, or else from a project in the body.
func lookUpProgram(c call, p *policy.Policy, version int, body []byte) error {
	values := map[string]float64{}
	if f, err := featuresOf(body); err == nil {
		for _, name := range policy.FeatureNames() {
			values[name] = policy.Value(name, f, 0)
		}
	}
	for _, name := range p.Features {
		if text := c.URL.Query().Get("features." + name); text != "" {
			value, err := strconv.ParseFloat(text, 64)
			if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
				return fmt.Errorf("%w features.%s: give a number", daemon.ErrInvalid, name)
			}
			values[name] = value
		}
	}
	class, err := p.Classify(values)
	if err != nil {
		return fmt.Errorf("%w features: %w; give it in the query as features.NAME", daemon.ErrInvalid, err)
	}
	return reply(c.w, map[string]any{"class": class.Name, "params": class.Params, "args": class.Args, "features": values, "version": version}, nil)
}
