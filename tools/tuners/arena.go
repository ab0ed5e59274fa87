package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync/atomic"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/solver"
	"github.com/rcptune/rcptune/tuner"
)

// arena is what all tuners share.
type arena struct {
	space         planspace.Space
	budget        int
	evaluator     tuner.Evaluator
	instances     []*instance.Instance // for tuning
	tuning, tests []string             // hashes
	lowerBounds   map[string]int
}

func newArena(spaceName string, budget int, instances []*instance.Instance) (*arena, error) {
	a := &arena{budget: budget, evaluator: tuner.NewLocal(instances, 0), lowerBounds: map[string]int{}}
	for _, in := range instances {
		problem, err := solver.Prepare(in)
		if err != nil {
			return nil, err
		}
		if a.lowerBounds[in.Hash()] = problem.LowerBound(); tuner.HeldOut(in) {
			a.tests = append(a.tests, in.Hash())
		} else {
			a.instances, a.tuning = append(a.instances, in), append(a.tuning, in.Hash())
		}
	}
	if len(a.tuning) < instancesPerTrial || len(a.tests) < 2 {
		return nil, errors.New("give a set of at least 100 instances")
	}
	var err error
	a.space, err = planspace.Named(spaceName)
	a.space = a.space.At(budget)
	return a, err
}

// mean returns the mean percentage above the lower bound.
func (a *arena) mean(ctx context.Context, evaluator tuner.Evaluator, params space.Params, seed uint64, runs []tuner.Run) (float64, error) {
	plan := a.space.Plan(a.space.Adopt(params))
	outcomes, err := evaluator.Evaluate(ctx, tuner.Batch{Plan: plan, Budget: a.budget, Seed: seed, Runs: runs})
	sum := 0.0
	for i, outcome := range outcomes {
		sum += stats.Percent(outcome.Makespan, a.lowerBounds[runs[i].Instance])
	}
	return sum / float64(len(runs)), err
}

// quality scores a plan on the held-out instances, with seeds that no tuner uses.
func (a *arena) quality(ctx context.Context, params space.Params) (float64, error) {
	var runs []tuner.Run
	for replicate := range 10 {
		for _, hash := range a.tests {
			runs = append(runs, tuner.Run{Instance: hash, Replicate: replicate})
		}
	}
	return a.mean(ctx, a.evaluator, params, 1<<63, runs)
}

// contest is one tuner's attempt. It is an evaluator that counts schedules.
type contest struct {
	*arena
	seed      uint64
	schedules int64
	starts    []space.Params
	spent     atomic.Int64
}

func (c *contest) Evaluate(ctx context.Context, batch tuner.Batch) ([]tuner.Outcome, error) {
	outcomes, err := c.evaluator.Evaluate(ctx, batch)
	for _, outcome := range outcomes {
		c.spent.Add(int64(outcome.Schedules))
	}
	return outcomes, err
}

// instancesPerTrial is the sample on which tuners that do not race judge a plan.
const instancesPerTrial = 50

// search asks next for plans until the schedules are spent, and returns the best.
// All run on the same instances and random numbers.
func (c *contest) search(ctx context.Context, next func(history []proposer.Row) (space.Params, error)) (space.Params, error) {
	var runs []tuner.Run
	for _, i := range rand.New(rand.NewPCG(c.seed, 0)).Perm(len(c.tuning))[:instancesPerTrial] {
		runs = append(runs, tuner.Run{Instance: c.tuning[i]})
	}
	var history []proposer.Row
	for c.spent.Load() < c.schedules {
		params, err := next(history)
		if err != nil {
			return nil, err
		}
		value, err := c.mean(ctx, c, params, c.seed, runs)
		if err != nil {
			return nil, err
		}
		history = append(history, proposer.Row{Point: c.space.Point(params), Y: value})
	}
	return c.space.Params(proposer.Best(history, 1)[0].Point), nil
}
