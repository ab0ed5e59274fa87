package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Effect is what the surrogate expects of giving one parameter its default again.
type Effect struct {
	Name string
	// Deviations is its size in standard deviations of the estimate, and Share in parts of the
	// configuration's whole difference from the default.
	Deviations, Share float64
}

// Effects fits the surrogate to some results. The function that it returns lists the parameters
// of a configuration that are not at their defaults, the one that matters least first.
func Effects(memory proposer.Memory, defaults space.Params) func(space.Params) []Effect {
	m := &model{Memory: memory}
	if !m.canFit() {
		return func(space.Params) []Effect { return nil }
	}
	f := m.newFit()
	return func(params space.Params) []Effect { return f.effects(params, defaults) }
}

func (f *fit) effects(params, defaults space.Params) (effects []Effect) {
	point := f.space.Locate(params)
	whole, _ := f.Contrast(point, f.space.Locate(defaults))
	for _, d := range f.space.Dimensions {
		if params[d.Name] == nil || defaults[d.Name] == nil || params[d.Name] == defaults[d.Name] {
			continue
		}
		changed, allowed := f.space.Reset(params, defaults, d.Name)
		if located := f.space.Locate(changed); allowed && f.risk.isSafe(located) {
			mean, deviation := f.Contrast(point, located)
			size := math.Abs(mean)
			effects = append(effects, Effect{d.Name, size / cmp.Or(deviation, 1), size / math.Abs(cmp.Or(whole, 1))})
		}
	}
	slices.SortStableFunc(effects, func(a, b Effect) int { return cmp.Compare(a.Share, b.Share) })
	return effects
}
