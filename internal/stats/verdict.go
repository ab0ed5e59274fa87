package stats

import "math"

// Verdict is what an interval says about an effect.
type Verdict string

// The verdicts.
const (
	Supported    Verdict = "supported"
	Negligible   Verdict = "no practical effect"
	Worse        Verdict = "worse"
	Inconclusive Verdict = "inconclusive"
)

// Finding is an effect with its interval and verdict.
type Finding struct {
	Effect    float64 `json:"effect"`
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
	Verdict   Verdict `json:"verdict"`
	Instances int     `json:"instances"`
	// Needed is about how many instances would decide an inconclusive finding,
	// if its mean and spread held.
	Needed int `json:"instances_needed,omitempty"`
}

// Judge weighs paired gains of at least two instances against the smallest
// effect of interest. The intervals of all comparisons hold together with
// probability 1 − Level, by Bonferroni's correction.
func Judge(gains Sample, smallest float64, comparisons int) Finding {
	f := Finding{Effect: gains.Mean, Instances: gains.N}
	f.Low, f.High = gains.Interval(Level / float64(comparisons))
	size := math.Abs(f.Effect)
	switch {
	case f.Low > -smallest && f.High < smallest:
		f.Verdict = Negligible
	case f.Low > 0 && size >= smallest:
		f.Verdict = Supported
	case f.High < 0 && size >= smallest:
		f.Verdict = Worse
	default:
		// The interval must shrink until it clears zero, or fits inside the band.
		room := size
		if size < smallest {
			room = smallest - size
		}
		shrink := (f.High - f.Effect) / room
		f.Verdict, f.Needed = Inconclusive, int(min(float64(gains.N)*shrink*shrink, 1e9))+1
	}
	return f
}
