package algorithms

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// annealing is simulated annealing for travelling salesmen, on even and on clustered
// cities. The cost is the tour's length.
var annealing = Algorithm{
	Name: "annealing",
	Parameters: `
start    "--start="    c (random, nearest)
accept   "--accept="   c (metropolis, threshold, late)
memory   "--memory="   i,log (1, 2000) | accept == "late"
heat     "--heat="     r,log (0.001, 10) | accept != "late"
cooling  "--cooling="  c (geometric, linear) | accept != "late"
end      "--end="      r,log (0.001, 1) | cooling == "geometric"
restarts "--restarts=" i (1, 8)
swaps    "--swaps="    r (0, 1)
partner  "--partner="  c (any, near)
nearest  "--nearest="  i,log (1, 30) | partner == "near"
report   "--report="   r (0, 1)
cache    "--cache="    c (small, medium, large)
`,
	Default: "start accept memory heat cooling end restarts swaps partner nearest report cache\nrandom metropolis NA 1 geometric 0.01 1 0.3 any NA 0.5 small\n",
	Generate: func(rng *rand.Rand) Instance {
		size, clusters := 40+rng.IntN(50), rng.IntN(2)*(3+rng.IntN(4))
		return Instance{map[string]float64{"size": float64(size), "clusters": float64(clusters)}, newCities(size, clusters, rng).anneal}
	},
}

const moves = 5000

type cities struct {
	distance   [][]float64
	neighbours [][]int // nearest first
}

func newCities(size, clusters int, rng *rand.Rand) cities {
	var points [][2]float64
	for i := range size {
		point := [2]float64{1000 * rng.Float64(), 1000 * rng.Float64()}
		if clusters > 0 && i >= clusters {
			centre := points[i%clusters]
			point = [2]float64{centre[0] + 60*rng.NormFloat64(), centre[1] + 60*rng.NormFloat64()}
		}
		points = append(points, point)
	}
	var c cities
	for _, from := range points {
		var row []float64
		for _, to := range points {
			row = append(row, math.Round(math.Hypot(from[0]-to[0], from[1]-to[1])))
		}
		order := rng.Perm(size)
		slices.SortStableFunc(order, func(a, b int) int { return int(row[a] - row[b]) })
		c.distance = append(c.distance, row)
		c.neighbours = append(c.neighbours, order[1:])
	}
	return c
}

func (c cities) firstTour(nearest bool, rng *rand.Rand) []int {
	tour := rng.Perm(len(c.distance))
	for i := 1; nearest && i < len(tour); i++ {
		row := c.distance[tour[i-1]]
		for j := i + 1; j < len(tour); j++ {
			if row[tour[j]] < row[tour[i]] {
				tour[i], tour[j] = tour[j], tour[i]
			}
		}
	}
	return tour
}

func (c cities) anneal(params space.Params, rng *rand.Rand) float64 {
	best := math.Inf(1)
	restarts := whole(params, "restarts")
	for range restarts {
		best = min(best, c.cool(params, moves/restarts, rng))
	}
	return best
}

func (c cities) cool(params space.Params, steps int, rng *rand.Rand) float64 {
	tour := c.firstTour(params.Text("start") == "nearest", rng)
	n := len(tour)
	edge := func(i, j int) float64 { return c.distance[tour[(i+n)%n]][tour[(j+n)%n]] }
	place := make([]int, n)
	length := 0.0
	for i, city := range tour {
		place[city] = i
		length += edge(i, i+1)
	}
	accepts := newAcceptance(params, length, steps, rng)
	best, near, swaps := length, whole(params, "nearest"), params.Number("swaps")
	for step := range steps {
		i, j := rng.IntN(n), rng.IntN(n)
		if near > 0 {
			j = place[c.neighbours[tour[i]][rng.IntN(near)]]
		}
		i, j = min(i, j), max(i, j)
		if j-i < 2 || j-i > n-2 {
			continue
		}
		isSwap := rng.Float64() < swaps
		change := edge(i, j) + edge(i+1, j+1) - edge(i, i+1) - edge(j, j+1)
		if isSwap && j-i > 2 {
			change += edge(j, i+2) + edge(j-1, i+1) - edge(i+1, i+2) - edge(j-1, j)
		}
		if !accepts(step, length, change) {
			continue
		}
		for a, b := i+1, j; a < b && (!isSwap || b == j); a, b = a+1, b-1 {
			tour[a], tour[b] = tour[b], tour[a]
			place[tour[a]], place[tour[b]] = a, b
		}
		length += change
		best = min(best, length)
	}
	return best
}

func newAcceptance(params space.Params, first float64, steps int, rng *rand.Rand) func(step int, length, change float64) bool {
	if params.Text("accept") == "late" {
		earlier := slices.Repeat([]float64{first}, whole(params, "memory"))
		return func(step int, length, change float64) bool {
			then := earlier[step%len(earlier)]
			earlier[step%len(earlier)] = length
			return change <= 0 || length+change <= then
		}
	}
	const typicalEdge = 100
	heat := typicalEdge * params.Number("heat")
	factor, drop := 1.0, heat/float64(steps)
	if params.Text("cooling") == "geometric" {
		factor, drop = math.Pow(params.Number("end"), 1/float64(steps)), 0
	}
	isThreshold := params.Text("accept") == "threshold"
	return func(_ int, _, change float64) bool {
		heat = heat*factor - drop
		if isThreshold {
			return change <= heat
		}
		return change <= heat*rng.ExpFloat64()
	}
}
