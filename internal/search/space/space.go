package space

import (
	"fmt"
	"hash/maphash"
	"math/rand/v2"
)

// Space is some dimensions, with the rules that hold between them.
type Space struct {
	Dimensions
	// Rules drops the inactive parameters, and tells whether the rest is allowed. Nil allows all.
	Rules func(Params) (active Params, allowed bool)
}

// At returns the configuration at a point, and whether it is allowed.
func (s Space) At(point Point) (Params, bool) { return s.Resolve(s.Params(point)) }

// Resolve takes a value for every parameter. It returns the active ones, and whether they are allowed.
func (s Space) Resolve(params Params) (Params, bool) {
	if s.Rules == nil {
		return params, true
	}
	return s.Rules(params)
}

// Reset gives some parameters their defaults, and so too those that this makes active.
func (s Space) Reset(params, defaults Params, names ...string) (changed Params, allowed bool) {
	changed = s.Params(s.Middle()).With(defaults).With(params)
	for _, name := range names {
		changed[name] = defaults[name]
	}
	return s.Resolve(changed)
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
