package algorithms

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/search/space"
)

// genetic is a steady-state genetic algorithm for knapsacks with three limits. The cost
// is the best profit, negated.
var genetic = Algorithm{
	Name: "genetic",
	Parameters: `
size       "--size="       i,log (2, 200)
fill       "--fill="       r (0, 1)
select     "--select="     c (tournament, uniform)
tournament "--tournament=" i,log (2, 20) | select == "tournament"
crossover  "--crossover="  c (none, point, uniform)
rate       "--rate="       r (0, 1) | crossover != "none"
flips      "--flips="      r,log (0.1, 15)
overload   "--overload="   c (penalise, repair)
penalty    "--penalty="    r,log (0.05, 50) | overload == "penalise"
replace    "--replace="    c (worst, random, parent)
twins      "--twins="      c (keep, drop)
archive    "--archive="    i (0, 50)
epoch      "--epoch="      r,log (1, 100)
`,
	Default: "size fill select tournament crossover rate flips overload penalty replace twins archive epoch\n100 0.5 tournament 2 point 0.8 1 penalise 10 worst keep 10 10\n",
	Generate: func(rng *rand.Rand) Instance {
		tightness, spread := 0.15+0.6*rng.Float64(), 10+90*rng.Float64()
		var k knapsack
		for i := range k.profits {
			for r := range k.limits {
				k.weights[i][r] = 1 + 99*rng.Float64()
				k.limits[r] += tightness * k.weights[i][r]
				k.profits[i] += k.weights[i][r] / 3
			}
			k.profits[i] = math.Round(k.profits[i] + spread*rng.Float64())
		}
		return Instance{map[string]float64{"tightness": tightness, "spread": spread}, k.breed}
	},
}

const (
	items    = 64 // one bit each
	children = 1200
)

type knapsack struct {
	profits [items]float64
	weights [items][3]float64
	limits  [3]float64
}

func (k *knapsack) weigh(chosen uint64) (profit, excess float64) {
	var loads [3]float64
	for ; chosen != 0; chosen &= chosen - 1 {
		i := bits.TrailingZeros64(chosen)
		profit += k.profits[i]
		for r := range loads {
			loads[r] += k.weights[i][r]
		}
	}
	for r, load := range loads {
		excess += max(load-k.limits[r], 0)
	}
	return profit, excess
}

// repair drops random items until the rest fit.
func (k *knapsack) repair(chosen uint64, rng *rand.Rand) uint64 {
	const typicalWeight = 150
	for _, excess := k.weigh(chosen); excess > 0; _, excess = k.weigh(chosen) {
		for range 1 + int(excess/typicalWeight) {
			from := rng.IntN(items)
			chosen &^= 1 << ((from + bits.TrailingZeros64(bits.RotateLeft64(chosen, -from))) % items)
		}
	}
	return chosen
}

func randomBits(expected float64, rng *rand.Rand) (mask uint64) {
	gap := -1 / math.Log1p(-min(expected/items, 0.999))
	for at := gap * rng.ExpFloat64(); at < items; at = math.Floor(at) + 1 + gap*rng.ExpFloat64() {
		mask |= 1 << int(at)
	}
	return mask
}

func (k *knapsack) breed(params space.Params, rng *rand.Rand) float64 {
	best := 0.0
	repairs, penalty := params.Text("overload") == "repair", params.Number("penalty")
	rate := func(chosen uint64) (uint64, float64) {
		if repairs {
			chosen = k.repair(chosen, rng)
		}
		profit, excess := k.weigh(chosen)
		if excess == 0 {
			best = max(best, profit)
		}
		return chosen, profit - penalty*excess
	}
	members := make([]uint64, whole(params, "size"))
	fitness := make([]float64, len(members))
	for m := range members {
		members[m], fitness[m] = rate(randomBits(items*params.Number("fill")+0.01, rng))
	}
	tournament := whole(params, "tournament")
	pick := func() int {
		winner := rng.IntN(len(members))
		for range tournament - 1 {
			if rival := rng.IntN(len(members)); fitness[rival] > fitness[winner] {
				winner = rival
			}
		}
		return winner
	}
	crossover, replace, dropsTwins := params.Text("crossover"), params.Text("replace"), params.Text("twins") == "drop"
	crossoverRate, flips := params.Number("rate"), params.Number("flips")
	for range children - len(members) {
		parent, mask := pick(), rng.Uint64()
		if rng.Float64() >= crossoverRate {
			mask = 0
		} else if crossover == "point" {
			mask = math.MaxUint64 << rng.IntN(items)
		}
		child, value := rate((members[parent]&^mask | members[pick()]&mask) ^ randomBits(flips, rng))
		loser := parent
		switch replace {
		case "worst":
			loser = floats.MinIdx(fitness)
		case "random":
			loser = rng.IntN(len(members))
		}
		isDropped := dropsTwins && slices.Contains(members, child)
		if value >= fitness[loser] && !isDropped {
			members[loser], fitness[loser] = child, value
		}
	}
	return -best
}
