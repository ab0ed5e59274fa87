package space

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/c-bata/goptuna/tpe"
)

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

func elite(observations int) int { return min(max(observations/5, 2), 8) }

// Centre averages the best observations, the better ones weighing more. Their
// errors cancel in part, so it often beats each of them.
func (ds Dimensions) Centre(h History) Point {
	best := h.Best(elite(len(h)))
	point := make(Point, len(ds))
	for i, d := range ds {
		votes, total := make([]float64, len(d.Choices)), 0.0
		for rank, observation := range best {
			weight := float64(len(best) - rank)
			total += weight
			if d.Choices != nil {
				votes[int(observation.Point[i])] += weight
			} else {
				point[i] += weight * observation.Point[i]
			}
		}
		if point[i] /= total; d.Choices != nil {
			point[i] = float64(slices.Index(votes, slices.Max(votes)))
		}
	}
	return point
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

// Propose moves some coordinates of the centre to where TPE suggests. TPE models
// each parameter alone, so moving all at once nearly always spoils one of them.
func (ds Dimensions) Propose(h History, seed uint64) (Point, error) {
	suggested, err := ds.TPE(h, seed,
		tpe.SamplerOptionNumberOfStartupTrials(3),
		tpe.SamplerOptionNumberOfEICandidates(2),
		tpe.SamplerOptionGammaFunc(elite))
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 1))
	point, random, sure := ds.Centre(h), ds.Random(rng), rng.IntN(len(ds))
	for i, d := range ds {
		switch u := rng.Float64(); {
		case d.Choices != nil && u < 0.1: // Goptuna sticks to a category that once did well
			point[i] = random[i]
		case u < 0.35 || i == sure:
			point[i] = suggested[i]
		}
	}
	return point, nil
}
