package space

import (
	"fmt"
	"hash/maphash"
	"math"
	"math/rand/v2"
	"slices"
)

// Space is some dimensions, with the rules that hold between them.
type Space struct {
	Dimensions
	// Rules drops the inactive parameters, and tells whether the rest is allowed. Nil allows all.
	Rules func(Params) (active Params, allowed bool)
}

// At returns the configuration at a point, and whether it is allowed.
func (s Space) At(point Point) (Params, bool) {
	params := s.Params(point)
	if s.Rules == nil {
		return params, true
	}
	return s.Rules(params)
}

// Draw returns a random allowed configuration, or nil if it finds none.
func (s Space) Draw(rng *rand.Rand) Params {
	const tries = 10_000
	for range tries {
		if params, allowed := s.At(s.Random(rng)); allowed {
			return params
		}
	}
	return nil
}

// All lists the allowed configurations, or returns nil if there may be more than limit.
func (s Space) All(limit int) (all []Params) {
	// Conditions and forbidden combinations shrink a grid, but only listing it tells how far.
	const shrinkage = 8
	points := []Point{{}}
	for _, d := range s.Dimensions {
		if d.levels()*float64(len(points)) > shrinkage*float64(limit) {
			return nil
		}
		var longer []Point
		for _, point := range points {
			for level := range int(d.levels()) {
				longer = append(longer, append(slices.Clone(point), d.coordinateOfLevel(level)))
			}
		}
		points = longer
	}
	listed := map[string]bool{}
	for _, point := range points {
		if params, allowed := s.At(point); allowed && !listed[params.Key()] {
			listed[params.Key()] = true
			all = append(all, params)
		}
	}
	if len(all) > limit {
		return nil
	}
	return all
}

// levels is the number of values that a parameter can take.
func (d Dimension) levels() float64 {
	switch {
	case d.Choices != nil:
		return float64(len(d.Choices))
	case d.Integer || d.Fixed():
		return d.High - d.Low + 1
	}
	return math.Inf(1)
}

func (d Dimension) coordinateOfLevel(level int) float64 {
	if d.Choices != nil {
		return float64(level)
	}
	return d.coordinate(d.Low + float64(level))
}

// Key is equal for equal configurations.
func (p Params) Key() string { return fmt.Sprint(map[string]any(p)) }

var hashSeed = maphash.MakeSeed()

// Hash is like Key within one process, and far quicker to work out.
func (p Params) Hash() (hash uint64) {
	type setting struct {
		name  string
		value any
	}
	for name, value := range p {
		hash += maphash.Comparable(hashSeed, setting{name, value})
	}
	return hash
}

// Distinct drops repeated configurations.
func Distinct(list []Params) (kept []Params) {
	listed := map[string]bool{}
	for _, params := range list {
		if key := params.Key(); !listed[key] {
			listed[key] = true
			kept = append(kept, params)
		}
	}
	return kept
}
