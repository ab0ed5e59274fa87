package scenario

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/search/space"
)

var tableCell = regexp.MustCompile(quoted + `|\S+`)

func (s *Scenario) readConfigurations(file string) error {
	var header []string
	return eachLine(file, func(place, line string) error {
		cells := tableCell.FindAllString(line, -1)
		if header == nil {
			header = cells
			return nil
		}
		params, err := s.configurationOf(header, cells)
		if err == nil {
			err = s.AddInitial(params)
		}
		if err == nil && len(cells) > len(header) {
			s.Names[len(s.Initial)-1] = unquote(cells[0])
		}
		if errors.Is(err, errForbidden) {
			s.Notes = append(s.Notes, fmt.Sprintf("%s: this row is left out: %v", place, err))
			return nil
		}
		return err
	})
}

// AddInitial checks a configuration, and adds it to those to begin with.
func (s *Scenario) AddInitial(params space.Params) error {
	active, err := s.checked(params)
	if err == nil {
		s.Initial = append(s.Initial, active)
	}
	return err
}

// Fallback has a value for every parameter: the default's, or else the middle of its range.
func (s *Scenario) Fallback() space.Params {
	dimensions := s.Dimensions()
	return dimensions.Params(dimensions.Middle()).With(s.Default)
}

// Complete gives the parameters that a configuration leaves out their defaults, and checks it.
func (s *Scenario) Complete(params space.Params) (space.Params, error) {
	if s.mayOmit {
		return s.checked(s.Default.With(params))
	}
	return s.checked(s.Fallback().With(params))
}

// checked returns a configuration's active parameters.
func (s *Space) checked(params space.Params) (space.Params, error) {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		if s.byName[name] == nil {
			return nil, fmt.Errorf("there is no parameter %s", name)
		}
	}
	if err := s.Check(params); err != nil {
		return nil, err
	}
	return s.activePart(params)
}

func (s *Space) configurationOf(header, cells []string) (space.Params, error) {
	if len(cells) == len(header)+1 {
		cells = cells[1:] // R writes row names
	}
	if len(cells) != len(header) {
		return nil, fmt.Errorf("%d values for %d columns", len(cells), len(header))
	}
	params := space.Params{}
	// A parameter with one value needs no column.
	for _, p := range s.parameters {
		if len(p.Choices) == 1 {
			params[p.Name] = p.Choices[0]
		} else if p.Fixed() {
			params[p.Name] = p.Low
		}
	}
	for i, cell := range cells {
		switch p := s.byName[unquote(header[i])]; {
		case p == nil:
			return nil, fmt.Errorf("there is no parameter %s", header[i])
		case cell == "NA" || cell == "<NA>":
		case p.Choices != nil:
			params[p.Name] = unquote(cell)
		default:
			params[p.Name] = rexpr.Number(unquote(cell))
		}
	}
	return params, nil
}
