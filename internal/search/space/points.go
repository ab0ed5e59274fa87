package space

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Random returns a uniformly random point.
func (ds Dimensions) Random(rng *rand.Rand) Point {
	point := make(Point, len(ds))
	for i, d := range ds {
		point[i] = d.Random(rng)
	}
	return point
}

// Random returns a uniformly random coordinate.
func (d Dimension) Random(rng *rand.Rand) float64 {
	if d.Choices != nil {
		return float64(rng.IntN(len(d.Choices)))
	}
	return rng.Float64()
}

// Locate is Point, except that an inactive parameter's coordinate is NaN.
func (ds Dimensions) Locate(params Params) Point {
	point := ds.Point(params)
	for i, d := range ds {
		if params[d.Name] == nil {
			point[i] = math.NaN()
		}
	}
	return point
}

// Filled returns a copy of a point, with another's coordinates where it has NaN.
func (p Point) Filled(from Point) Point {
	filled := slices.Clone(p)
	for i, coordinate := range p {
		if math.IsNaN(coordinate) {
			filled[i] = from[i]
		}
	}
	return filled
}

// Mean averages the numeric coordinates of some points, and takes the commonest of their
// choices. Of equally common ones it takes the earliest point's. It passes over NaN.
func (ds Dimensions) Mean(points []Point) Point {
	mean := make(Point, len(ds))
	for i, d := range ds {
		var values []float64
		for _, point := range points {
			if !math.IsNaN(point[i]) {
				values = append(values, point[i])
			}
		}
		mean[i] = d.mean(values)
	}
	return mean
}

func (d Dimension) mean(coordinates []float64) float64 {
	if coordinates == nil {
		return math.NaN()
	}
	if d.Choices == nil {
		sum := 0.0
		for _, coordinate := range coordinates {
			sum += coordinate
		}
		return sum / float64(len(coordinates))
	}
	votes := map[float64]int{}
	for _, choice := range coordinates {
		votes[choice]++
	}
	return slices.MaxFunc(coordinates, func(a, b float64) int { return votes[a] - votes[b] })
}

// Middle is the middle of every range, with the first of every choice.
func (ds Dimensions) Middle() Point {
	point := make(Point, len(ds))
	for i, d := range ds {
		if d.Choices == nil {
			point[i] = 0.5
		}
	}
	return point
}

// HasRange tells whether any parameter can change a little.
func (ds Dimensions) HasRange() bool {
	return slices.ContainsFunc(ds, func(d Dimension) bool { return d.Spread() > 0 })
}

// Gap is the squared distance between two coordinates, either of which may be NaN. Two
// choices are as far apart as the two ends of half a range.
func (d Dimension) Gap(a, b float64) float64 {
	const betweenChoices = 0.25
	switch {
	case math.IsNaN(a) || math.IsNaN(b) || a == b:
		return 0 // if only one is inactive, a parent differs, and that counts
	case d.Ordered:
		steps := (a - b) / float64(len(d.Choices))
		return steps * steps
	case d.Choices != nil:
		return betweenChoices
	}
	return (a - b) * (a - b)
}

// Varies tells whether any parameter can take two values.
func (ds Dimensions) Varies() bool {
	return slices.ContainsFunc(ds, func(d Dimension) bool { return !d.Fixed() })
}
