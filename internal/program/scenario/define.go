package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Definition is a parameter that a program has described, and not a file.
type Definition struct {
	space.Dimension
	// When names the values that other parameters must have for this one to be active.
	When map[string][]string
}

// Define returns a space with those parameters.
func Define(definitions []Definition) (*Space, error) {
	const place = "the parameters"
	s := newSpace(defaultDigits)
	s.isPrecise = true
	for _, d := range definitions {
		p := &parameter{Dimension: d.Dimension, prefix: "--" + d.Name + " ", place: place, isVerbatim: true}
		err := p.checkRange()
		if d.Choices != nil {
			err = p.setChoices(d.Choices)
		} else if d.Integer && max(-d.Low, d.High) >= largestExact {
			err = errors.New("its bounds must be below 2^53 in size, beyond which whole numbers are not held exactly")
		}
		if err == nil {
			err = s.add(p)
		}
		if err != nil {
			return nil, fmt.Errorf("parameter %s: %w", d.Name, err)
		}
		s.source = append(s.source, fmt.Sprint(d.When))
	}
	for _, d := range definitions {
		for _, name := range slices.Sorted(maps.Keys(d.When)) {
			condition, err := s.conditionOn(name, d.When[name])
			if err != nil {
				return nil, fmt.Errorf("the condition of parameter %s: %w", d.Name, err)
			}
			s.byName[d.Name].conditions = append(s.byName[d.Name].conditions, rule{condition, place})
		}
	}
	return s, s.settle(place)
}

func (s *Space) conditionOn(name string, values []string) (*rexpr.Expr, error) {
	parent := s.byName[name]
	if parent == nil || parent.Choices == nil {
		return nil, fmt.Errorf("%s is no parameter with choices", name)
	}
	for _, value := range values {
		if !slices.Contains(parent.Choices, value) {
			return nil, fmt.Errorf("%s has no value %q", name, value)
		}
	}
	return rexpr.Parse(parent.isOneOf(values))
}
