package main

import (
	"math/rand/v2"

	"github.com/rcptune/rcptune/instance"
)

var families = []struct {
	name     string
	count    int
	generate func(dice) (*instance.Instance, error)
}{
	{"assembly", 200, assembly}, {"crews", 200, crews}, {"floors", 200, floors}, {"open-shops", 200, openShop},
	{"packing", 200, packing}, {"portfolios", 100, portfolio}, {"large-shops", 40, largeShop}, {"huge", 40, huge},
}

type dice struct{ *rand.Rand }

// between includes both ends.
func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

// add appends an activity after some others, and returns its number and its demands to fill in.
func add(in *instance.Instance, duration int, after ...int) (int, []int) {
	j := len(in.Activities)
	in.Activities = append(in.Activities, instance.Activity{Duration: duration, Demands: make([]int, len(in.Capacities))})
	for _, i := range after {
		in.Activities[i].Successors = append(in.Activities[i].Successors, j)
	}
	return j, in.Activities[j].Demands
}

// assembly joins parts in a tree. Each step takes a bay, and much of one or two crews.
func assembly(d dice) (*instance.Instance, error) {
	in := &instance.Instance{Capacities: []int{d.between(2, 4), 8, 8, 8}}
	var open []int
	for steps := d.between(40, 70); steps > 0; steps-- {
		joined := min(d.IntN(3), len(open))
		d.Shuffle(len(open), func(a, b int) { open[a], open[b] = open[b], open[a] })
		j, demands := add(in, d.between(1, 6)+3*joined, open[:joined]...)
		open = append(open[joined:], j)
		demands[0] = 1
		demands[d.between(1, 3)] = d.between(2, 8)
		demands[d.between(1, 3)] = d.between(2, 8)
	}
	return in, nil
}

// crews needs each of five specialists with an even chance, so that about two activities run together.
func crews(d dice) (*instance.Instance, error) {
	in := &instance.Instance{Capacities: []int{1, 1, 2, 2, 3}}
	reach := d.between(5, 25)
	for j := range 50 {
		var after []int
		if earlier := j - d.between(1, reach); earlier >= 0 {
			after = []int{earlier}
		}
		_, demands := add(in, d.between(1, 15), after...)
		for k, capacity := range in.Capacities {
			demands[k] = d.IntN(2) * d.between(1, capacity)
		}
	}
	return in, nil
}

// floors repeats the same trades on each floor of a building, which share a crane and labourers.
func floors(d dice) (*instance.Instance, error) {
	in := &instance.Instance{Capacities: []int{1, d.between(300, 500)}}
	trades, storeys := d.between(6, 10), d.between(6, 14)
	usual := make([]int, trades)
	for t := range usual {
		usual[t] = d.between(3, 40)
	}
	for j := range trades * storeys {
		var after []int
		trade := j % trades
		if trade > 0 {
			after = []int{j - 1}
		}
		if j >= trades && trade%3 == 0 {
			after = append(after, j-trades)
		}
		_, demands := add(in, usual[trade]+d.IntN(4), after...)
		if trade%4 == 0 {
			demands[0] = 1
		}
		demands[1] = d.between(40, 160)
	}
	return in, nil
}

// openShop has no precedences. An operation holds its machine and its job.
func openShop(d dice) (*instance.Instance, error) {
	size, in := d.between(5, 9), new(instance.Instance)
	for range 2 * size {
		in.Capacities = append(in.Capacities, 1)
	}
	for j := range size * size {
		_, demands := add(in, d.between(1, 60))
		demands[j/size] = 1
		demands[size+j%size] = 1
	}
	return in, nil
}

// packing has hardly any precedences, and room for several activities.
func packing(d dice) (*instance.Instance, error) {
	in := &instance.Instance{Capacities: []int{15, 20, 12}}
	for j := range d.between(20, 45) {
		var after []int
		if j > 0 && d.IntN(6) == 0 {
			after = []int{d.IntN(j)}
		}
		_, demands := add(in, d.between(2, 14), after...)
		for k, capacity := range in.Capacities {
			demands[k] = d.between(1, capacity/2)
		}
	}
	return in, nil
}

// portfolio is several projects of unequal size that share their resources.
func portfolio(d dice) (*instance.Instance, error) {
	projects := d.between(3, 7)
	capacity := 10 + projects*d.between(2, 6)
	in := &instance.Instance{Capacities: []int{capacity, capacity, capacity + 5, capacity + 10}}
	for range projects {
		spec := instance.Spec{Activities: d.between(15, 50), NC: 1.6, RF: 0.75, RS: 0.5, MaxDuration: d.between(4, 20)}
		part, err := instance.Generate(spec, d.Uint64())
		if err != nil {
			return nil, err
		}
		first := len(in.Activities)
		for _, activity := range part.Activities {
			for i := range activity.Successors {
				activity.Successors[i] += first
			}
			in.Activities = append(in.Activities, activity)
		}
	}
	return in, nil
}

// largeShop has more operations and machines than any shop that was tuned on, and jobs that return to a machine.
func largeShop(d dice) (*instance.Instance, error) {
	machines, in := d.between(20, 30), new(instance.Instance)
	for range machines {
		in.Capacities = append(in.Capacities, 1)
	}
	steps := d.between(15, 25)
	for j := range steps * d.between(20, 35) {
		var after []int
		if j%steps > 0 {
			after = []int{j - 1}
		}
		_, demands := add(in, d.between(1, 99), after...)
		demands[d.IntN(machines)] = 1
	}
	return in, nil
}

// huge is PSPLIB's kind, at several times the size of anything that was tuned on.
func huge(d dice) (*instance.Instance, error) {
	spec := instance.Spec{Activities: d.between(600, 1200), NC: 1.8, RF: float64(d.between(2, 4)) / 4, RS: float64(d.between(5, 30)) / 100}
	return instance.Generate(spec, d.Uint64())
}
