package space

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Observation is a tried point and its value. Lower is better.
type Observation struct {
	Point Point
	Value float64
}

// History holds the observations that proposals are made from, oldest first.
type History []Observation

// The sampler sees the best and the latest observations only, so that a
// proposal costs the same however long the study is.
const (
	keptBest   = 24
	keptLatest = 40
)

// Add returns the history with one more observation, and within its bound.
func (h History) Add(observation Observation) History {
	h = append(h, observation)
	if len(h) <= keptBest+keptLatest {
		return h
	}
	worst := 0
	for i, old := range h[:keptBest+1] {
		if old.Value > h[worst].Value {
			worst = i
		}
	}
	return slices.Delete(h, worst, worst+1)
}

// Best returns up to count observations, best first.
func (h History) Best(count int) History {
	sorted := slices.SortedStableFunc(slices.Values(h), func(a, b Observation) int { return cmp.Compare(a.Value, b.Value) })
	return sorted[:min(count, len(sorted))]
}

// Centre averages the best observations. Their errors cancel in part, so it
// often beats each of them.
func (ds Dimensions) Centre(h History) Point {
	var points []Point
	for _, observation := range h.Best(min(max(len(h)/5, 2), 8)) {
		points = append(points, observation.Point)
	}
	return ds.Mean(points)
}

// Mean averages the numeric coordinates of some points, and takes the commonest
// of their choices. Of equally common ones it takes the earliest point's.
func (ds Dimensions) Mean(points []Point) Point {
	mean := slices.Clone(points[0])
	for i, d := range ds {
		votes, sum := make([]int, len(d.Choices)), 0.0
		for _, point := range points {
			if sum += point[i]; d.Choices != nil {
				votes[int(point[i])]++
			}
		}
		if d.Choices == nil {
			mean[i] = sum / float64(len(points))
		} else if most := slices.Max(votes); votes[int(mean[i])] < most {
			mean[i] = float64(slices.Index(votes, most))
		}
	}
	return mean
}

// Random returns a uniformly random point.
func (ds Dimensions) Random(rng *rand.Rand) Point {
	point := make(Point, len(ds))
	for i, d := range ds {
		if point[i] = rng.Float64(); d.Choices != nil {
			point[i] = float64(rng.IntN(len(d.Choices)))
		}
	}
	return point
}

// Propose moves a few coordinates of a point to where the multivariate TPE
// suggests. Among dozens of parameters, moving all nearly always spoils one.
func (ds Dimensions) Propose(h History, from Point, seed uint64) (Point, error) {
	suggested, err := ds.Suggest(h, seed)
	if err != nil {
		return nil, err
	}
	rng, point := rand.New(rand.NewPCG(seed, 1)), slices.Clone(from)
	// Choices come first more often, since nothing else changes them.
	ranks, order := make([]float64, len(ds)), rng.Perm(len(ds))
	for i, d := range ds {
		if ranks[i] = rng.ExpFloat64(); d.Choices != nil || d.Integer {
			ranks[i] /= 8
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	was, now, moves := ds.Params(from), ds.Params(suggested), 1+rng.IntN(3)
	for _, i := range order {
		if moves > 0 && was[ds[i].Name] != now[ds[i].Name] {
			point[i] = suggested[i]
			moves--
		}
	}
	return point, nil
}
