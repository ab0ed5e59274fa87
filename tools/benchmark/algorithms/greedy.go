package algorithms

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// iteratedGreedy is Ruiz and Stützle's method, here for the total weighted tardiness
// on one machine with set-up times. That is the cost.
var iteratedGreedy = Algorithm{
	Name: "greedy",
	Parameters: `
start   "--start="   c (random, due, ratio)
remove  "--remove="  i,log (1, 20)
where   "--where="   c (anywhere, block)
order   "--order="   c (taken, heavy, due)
reach   "--reach="   i,log (1, 40)
skip    "--skip="    r (0, 0.8)
accept  "--accept="  c (better, always, anneal)
heat    "--heat="    r,log (0.001, 10) | accept == "anneal"
return  "--return="  i,log (1, 100) | accept != "better"
threads "--threads=" i (1, 8)
margin  "--margin="  r (0, 1)
`,
	Default: "start remove where order reach skip accept heat return threads margin\ndue 4 anywhere taken 40 0 anneal 0.4 100 1 0.1\n",
	Generate: func(rng *rand.Rand) Instance {
		size, lateness, longestSetUp := 20+rng.IntN(16), 0.4+0.4*rng.Float64(), 5+rng.IntN(60)
		m := make(machine, size)
		for j := range m {
			m[j] = job{length: 1 + rng.IntN(100), weight: 1 + rng.IntN(10), due: int(2 * (1 - lateness) * float64(50*size) * rng.Float64())}
			for range size {
				m[j].setUp = append(m[j].setUp, rng.IntN(longestSetUp))
			}
		}
		return Instance{map[string]float64{"size": float64(size), "lateness": lateness, "setup": float64(longestSetUp)}, m.search}
	},
}

// mostSequences bounds those that a run may rate.
const mostSequences = 4000

type job struct {
	length, weight, due int
	setUp               []int // by the job before
}

type machine []job

func (m machine) tardiness(sequence []int) (total int) {
	now, before := 0, sequence[0]
	for _, j := range sequence {
		now += m[j].setUp[before] + m[j].length
		total += m[j].weight * max(now-m[j].due, 0)
		before = j
	}
	return total
}

func (m machine) sort(jobs []int, by string) {
	slices.SortStableFunc(jobs, func(a, b int) int {
		switch by {
		case "due":
			return m[a].due - m[b].due
		case "heavy":
			return m[b].weight - m[a].weight
		case "ratio":
			return m[a].length*m[b].weight - m[b].length*m[a].weight
		}
		return 0
	})
}

// insert puts a job in the best place near another, and counts the places rated.
func (m machine) insert(sequence []int, j, near, reach int, skip float64, rng *rand.Rand) (_ []int, rated int) {
	near = min(near, len(sequence))
	first, last := max(near-reach, 0), min(near+reach, len(sequence))
	trial := slices.Insert(slices.Clone(sequence), first, j)
	best, least := near, math.MaxInt
	for at := first; at <= last; at++ {
		if rng.Float64() >= skip {
			rated++
			if cost := m.tardiness(trial); cost < least {
				best, least = at, cost
			}
		}
		if at < last {
			trial[at], trial[at+1] = trial[at+1], trial[at]
		}
	}
	return slices.Insert(sequence, best, j), rated
}

func (m machine) rebuild(current []int, params space.Params, rng *rand.Rand) (next []int, rated int) {
	next = slices.Clone(current)
	count := min(whole(params, "remove"), len(m)-1)
	at := rng.IntN(len(m) - count + 1)
	var taken []int
	for range count {
		if params.Text("where") == "anywhere" {
			at = rng.IntN(len(next))
		}
		taken = append(taken, next[at])
		next = slices.Delete(next, at, at+1)
	}
	m.sort(taken, params.Text("order"))
	for _, j := range taken {
		var more int
		next, more = m.insert(next, j, slices.Index(current, j), whole(params, "reach"), params.Number("skip"), rng)
		rated += more + 2
	}
	return next, rated
}

func (m machine) search(params space.Params, rng *rand.Rand) float64 {
	const typicalChange = 200
	current := rng.Perm(len(m))
	m.sort(current, params.Text("start"))
	best, stalled := current, 0
	for spent := 0; spent < mostSequences; {
		next, rated := m.rebuild(current, params, rng)
		spent += rated
		change := float64(m.tardiness(next) - m.tardiness(current))
		if params.Text("accept") == "always" || change <= typicalChange*params.Number("heat")*rng.ExpFloat64() {
			current = next
		}
		stalled++
		if m.tardiness(current) < m.tardiness(best) {
			best, stalled = current, 0
		} else if stalled == whole(params, "return") {
			current, stalled = best, 0
		}
	}
	return float64(m.tardiness(best))
}
