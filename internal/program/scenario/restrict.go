package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// Restrictions fix some parameters, and bound others.
type Restrictions struct {
	Set    map[string]string       `json:"set,omitempty"`
	Ranges map[string]policy.Range `json:"ranges,omitempty"`
}

// Restrict narrows the parameters. The default and the other starts move to the nearest that is left.
func (s *Scenario) Restrict(r Restrictions) error {
	if len(r.Set)+len(r.Ranges) == 0 {
		return nil
	}
	s.Source.Restrictions = r
	narrower, err := target.Restricted(s.Dimensions(), r.Set, r.Ranges)
	if err != nil {
		return err
	}
	for i, p := range s.parameters {
		_, isSet := r.Set[p.Name]
		_, isBounded := r.Ranges[p.Name]
		if p.ends != nil && (isSet || isBounded) {
			return fmt.Errorf("parameter %s: its range depends on others, so it can only be narrowed at %s", p.Name, p.place)
		}
		p.Dimension = narrower[i]
	}
	s.restrictInitial()
	if s.Default == nil {
		return nil
	}
	moved, allowed := s.within(s.Default)
	if !allowed {
		return errors.New("with those restrictions the default is forbidden")
	}
	if moved.Key() != s.Default.Key() {
		s.Notes = append(s.Notes, "the default lies outside the restrictions, so the nearest configuration within them stands for it")
	}
	s.Default = moved
	return nil
}

func (s *Scenario) restrictInitial() {
	initial, names := s.Initial, s.Names
	s.Initial, s.Names = nil, map[int]string{}
	for i, params := range initial {
		if moved, allowed := s.within(params); allowed {
			s.Names[len(s.Initial)] = names[i]
			s.Initial = append(s.Initial, moved)
		}
	}
}

// within moves a configuration into the parameters' ranges.
func (s *Space) within(params space.Params) (space.Params, bool) {
	moved := maps.Clone(params)
	dimensions := s.Dimensions()
	middle := dimensions.Params(dimensions.Middle())
	for _, d := range dimensions {
		switch {
		case moved[d.Name] == nil && s.mayOmit && !d.Fixed():
		case moved[d.Name] == nil || d.Choices != nil && !slices.Contains(d.Choices, moved.Text(d.Name)):
			moved[d.Name] = middle[d.Name]
		case d.Choices == nil:
			moved[d.Name] = min(max(moved.Number(d.Name), d.Low), d.High)
		}
	}
	return s.Resolve(moved)
}
