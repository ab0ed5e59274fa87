package search

import (
	"math"
	"slices"
)

// Feature is a property of instances.
type Feature struct {
	Name string
	// Ratio says that values compare by their ratio, and that Gap and Margin are factors.
	Ratio bool
	// Gap is the distance that parts two families, and Margin how far evidence
	// reaches beyond the instances that gave it. Without a Gap, neither has a limit.
	Gap, Margin float64
}

// gaps measures the distance between two values in units of Gap.
func (f Feature) gaps(low, high float64) float64 {
	if f.Gap == 0 {
		return 0
	}
	if f.Ratio {
		return math.Log(high/max(low, 1e-9)) / math.Log(f.Gap)
	}
	return (high - low) / f.Gap
}

// Span is the values above Min and up to Max.
type Span struct{ Min, Max float64 }

// reach returns the span, in few digits, that evidence from low to high covers.
func (f Feature) reach(low, high float64) Span {
	if f.Ratio {
		return Span{between(low/f.Margin/f.Margin-1e-3, low-1e-3), between(high+1e-3, float64(high*f.Margin*f.Margin)+2e-3)}
	}
	// Evidence from a narrow range says little about what lies beside it.
	const narrowestPart = 3
	margin := min(max((high-low)/2, f.Margin/narrowestPart), f.Margin)
	return Span{between(low-2*margin, low), between(high, high+2*margin)}
}

// widestGap finds the widest gap that parts two families, each large enough for a class.
func widestGap(instances []*Instance, features []Feature, leastClass int) (feature string, threshold float64, found bool) {
	widest := 1.0
	for _, f := range features {
		values := sortedValues(instances, f.Name)
		for i := leastClass; i <= len(values)-leastClass; i++ {
			if width := f.gaps(values[i-1], values[i]); width > widest {
				feature = f.Name
				threshold = between(values[i-1], values[i])
				widest = width
			}
		}
	}
	return feature, threshold, feature != ""
}

// family is a group of instances with no wide gap in any feature.
type family struct {
	members []*Instance
	box     map[string]Span // by feature
}

func families(instances []*Instance, features []Feature, leastClass int) []family {
	if feature, threshold, found := widestGap(instances, features, leastClass); found {
		low, high := divide(instances, feature, threshold)
		return slices.Concat(families(low, features, leastClass), families(high, features, leastClass))
	}
	f := family{instances, map[string]Span{}}
	for _, feature := range features {
		if feature.Gap > 0 {
			values := sortedValues(instances, feature.Name)
			f.box[feature.Name] = feature.reach(values[0], values[len(values)-1])
		}
	}
	return []family{f}
}
