package main

import (
	"context"

	"github.com/rcptune/rcptune/internal/search/space"
)

// contest is one tuner's attempt at a target.
type contest struct {
	*target
	budget
	seed int
}

// budget is a number of runs or, if it is timed, the time of that many runs of the default.
type budget struct {
	runs    int
	isTimed bool
}

// In a timed contest, a target's work counts as seconds, of which the default needs usualSeconds on average.
const (
	usualSeconds   = 10
	longestSeconds = 200
	timeoutPenalty = 10
	boundDigits    = 2
)

func (b budget) totalSeconds() int { return b.runs * usualSeconds }

// cost makes one run. In a timed contest, one that passes its bound is reported as stopped there.
func (c contest) cost(ctx context.Context, params space.Params, instance, seed int, bound float64) (float64, error) {
	const shortest = 0.01 // irace takes no less
	cost, err := c.run(ctx, params, instance, seed)
	if !c.isTimed {
		return cost, err
	}
	return min(max(usualSeconds*cost/c.untuned, shortest), bound), err
}

// choice gives an instance its configuration.
type choice func(instance int) space.Params

func always(params space.Params) choice { return func(int) space.Params { return params } }

// quality is the mean cost on the unseen instances, with the same seeds for every tuner.
func (c contest) quality(ctx context.Context, chosen choice) (float64, error) {
	sum := 0.0
	for instance := givenInstances; instance < givenInstances+c.unseen; instance++ {
		cost, err := c.cost(ctx, chosen(instance), instance, instance, longestSeconds)
		if err != nil {
			return 0, err
		}
		if c.isTimed && cost == longestSeconds {
			cost *= timeoutPenalty
		}
		sum += cost
	}
	return sum / float64(c.unseen), nil
}
