// Package planspace defines the spaces of plans that rcptune searches for its own
// sampler: their parameters, and the plan that each setting stands for.
package planspace

import (
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Space is a family of plans.
type Space struct {
	Name string
	space.Dimensions
}

// The names of the spaces, each of which contains the one before.
const (
	Classic   = "classic"
	Paper     = "paper"
	Justified = "justified"
	Full      = "full"
)

// Names lists the spaces, the smallest first.
func Names() []string { return []string{Classic, Paper, Justified, Full} }

// SuitsTPE tells whether the TPE can model all of a space's parameters at once. The larger spaces have dozens of weights.
func SuitsTPE(name string) bool { return name == Classic || name == Paper }

// Named returns a space.
func Named(name string) (Space, error) {
	switch name {
	case Classic:
		return Space{name, classicParameters}, nil
	case Paper:
		return Space{name, paperParameters}, nil
	case Justified:
		return Space{name, slices.Concat(paperParameters, justifiedParameters, openingParameters)}, nil
	case Full:
		return Space{name, slices.Concat(paperParameters, justifiedParameters, eliteParameters, openingParameters)}, nil
	}
	return Space{}, fmt.Errorf("unknown space %q: choose classic, paper, justified or full", name)
}

// Restricted returns the space with narrower dimensions. If they restrict the mix
// of passes, the first iterations keep to that mix too.
func (s Space) Restricted(narrower space.Dimensions) Space {
	mix := []string{"parallel_share", "backward_share", "bidirectional_share", "serial_rule", "parallel_rule"}
	restricted := Space{s.Name, slices.Clone(narrower)}
	for i, d := range narrower {
		if was := s.Dimensions[i]; !slices.Contains(mix, d.Name) || d.Low == was.Low && d.High == was.High && len(d.Choices) == len(was.Choices) ||
			d.Name == "bidirectional_share" && d.Low == 0 {
			continue
		}
		for j, opening := range restricted.Dimensions {
			if slices.Contains(opening.Choices, byShares) {
				restricted.Dimensions[j].Choices = []string{byShares}
			}
		}
	}
	return restricted
}

// At returns the part of the space that is searched at a budget.
func (s Space) At(budget int) Space {
	s.Dimensions = slices.DeleteFunc(slices.Clone(s.Dimensions), func(d space.Dimension) bool {
		at := slices.IndexFunc(openingParameters, func(opening space.Dimension) bool { return opening.Name == d.Name })
		return at >= 0 && (budget > openingBudget || at*openingIterations/len(openingParameters) >= budget)
	})
	return s
}
