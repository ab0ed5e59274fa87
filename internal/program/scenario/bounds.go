package scenario

import "math"

// Bounds limit the time of each run.
type Bounds struct {
	// Max is the longest that a run may take, in the unit in which the runner reports it. 0 is no bound.
	Max float64
	// Penalty, if positive, says that the cost is the running time. It is the factor on the cost of a run that reaches Max.
	Penalty float64
	// Capping lets the search give a run a smaller bound, with that many decimals.
	Capping bool
	Digits  int
}

// boundsOf switches capping on where version 4 does. Without capping or boundPar, boundMax may
// just be the time that a heuristic is given, so the cost is then left as it is.
func boundsOf(k *keys) Bounds {
	b := Bounds{Max: k.number("boundMax", 0), Digits: int(k.number("boundDigits", 0))}
	byDefault := 0.0
	if b.Max > 0 && k.number("maxTime", 0) > 0 && k.number("elitist", 1) != 0 {
		byDefault = 1
	}
	b.Capping = k.number("capping", byDefault) != 0
	if b.Capping || b.Max > 0 && k.has("boundPar") {
		b.Penalty = k.number("boundPar", 1)
	}
	switch {
	case b.Capping && b.Max == 0:
		k.fault("capping", "it needs a positive boundMax")
	case k.number("boundPar", 1) < 1:
		k.fault("boundPar", "it must be at least 1")
	case b.Digits > mostDigits:
		k.fault("boundDigits", "it must be at most %d", mostDigits)
	case k.number("boundAsTimeout", 1) > 1:
		k.fault("boundAsTimeout", "it must be 0 or 1")
	}
	return b
}

// For returns the bound of a run that the search would stop at some time, or at none if that is 0.
func (b Bounds) For(wanted float64) float64 {
	if wanted == 0 {
		return b.Max
	}
	scale := math.Pow10(b.Digits)
	return min(math.Ceil(wanted*scale)/scale, b.Max)
}
