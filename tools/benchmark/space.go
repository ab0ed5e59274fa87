package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// parameter is one as the Python peers read it. It is active if it has no parent, or that has one of the values.
type parameter struct {
	space.Dimension
	Ordered bool     `json:"ordered"`
	Default any      `json:"default"`
	Parent  string   `json:"parent"`
	Values  []string `json:"values"`
}

func (t *target) writeSpace() error {
	parameters, err := t.parameters()
	if err != nil {
		return err
	}
	data, err := json.Marshal(parameters)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(t.folder, "space.json"), data, 0o644)
}

// parameters finds the conditions from random configurations, so that no peer needs to read R.
func (t *target) parameters() (parameters []parameter, _ error) {
	const looks = 500
	dimensions, rng := t.Dimensions(), rand.New(rand.NewPCG(1, 0))
	var examples []space.Params
	for range looks {
		params, _ := t.Resolve(dimensions.Params(dimensions.Random(rng)))
		examples = append(examples, params)
	}
	for i, d := range dimensions {
		p := parameter{Dimension: d, Ordered: d.Ordered, Default: t.Default[d.Name]}
		isConditional := slices.ContainsFunc(examples, func(params space.Params) bool { return params[d.Name] == nil })
		for j := 0; isConditional && p.Values == nil; j++ {
			if j == i {
				return nil, fmt.Errorf("%s: the condition of %s must name one earlier parameter with choices", t.name, d.Name)
			}
			p.Parent = dimensions[j].Name
			p.Values = activatingValues(examples, p.Parent, d.Name)
		}
		parameters = append(parameters, p)
	}
	return parameters, nil
}

// activatingValues returns nil unless the parent's choice alone decides whether the child is active.
func activatingValues(examples []space.Params, parent, child string) (values []string) {
	activates := map[string]bool{}
	for _, params := range examples {
		value, isActive := params.Text(parent), params[child] != nil
		was, isKnown := activates[value]
		if isKnown && was != isActive {
			return nil
		}
		activates[value] = isActive
		if isActive && !isKnown {
			values = append(values, value)
		}
	}
	return values
}
