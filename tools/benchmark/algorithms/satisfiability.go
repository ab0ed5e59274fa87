package algorithms

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/space"
)

// satisfiability is local search for 3-SAT: WalkSAT, probSAT or a tabu walk. The cost is
// the number of flips, or three times their limit if no solution is found. Its tail is heavy.
var satisfiability = Algorithm{
	Name: "satisfiability",
	Parameters: `
pick     "--pick="     c (walk, prob, tabu)
noise    "--noise="    r (0, 1) | pick == "walk"
shape    "--shape="    c (power, exponential) | pick == "prob"
base     "--base="     r,log (1, 30) | pick == "prob"
offset   "--offset="   r,log (0.05, 10) | shape == "power"
tenure   "--tenure="   i,log (1, 60) | pick == "tabu"
wander   "--wander="   r (0, 0.5)
clause   "--clause="   c (random, first, cyclic)
restart  "--restart="  c (never, fixed)
period   "--period="   i,log (10, 3000) | restart == "fixed"
bias     "--bias="     r (0, 1)
block    "--block="    i,log (1, 1024)
`,
	Default: "pick noise shape base offset tenure wander clause restart period bias block\nwalk 0.5 NA NA NA NA 0.1 random never NA 0.5 64\n",
	Generate: func(rng *rand.Rand) Instance {
		size, ratio := 40+rng.IntN(50), 3.4+0.9*rng.Float64()
		return Instance{map[string]float64{"size": float64(size), "ratio": ratio}, newFormula(size, int(ratio*float64(size)), rng).search}
	},
}

const mostFlips = 2500

// formula has the literals 2v and 2v+1 for each variable v.
type formula struct {
	clauses [][3]int
	uses    [][]int // the clauses of each literal
}

// newFormula hides a solution and its complement, so that the signs give neither away.
func newFormula(variables, clauses int, rng *rand.Rand) formula {
	f := formula{uses: make([][]int, 2*variables)}
	hidden := rng.Perm(variables)
	for c := range clauses {
		var clause [3]int
		signs := 1 + rng.IntN(6)
		for k, v := range rng.Perm(variables)[:3] {
			clause[k] = 2*v + (hidden[v]^signs>>k)&1
			f.uses[clause[k]] = append(f.uses[clause[k]], c)
		}
		f.clauses = append(f.clauses, clause)
	}
	return f
}

// assignment counts the true literals of each clause.
type assignment struct {
	formula
	support, open []int
}

func (f formula) assign(bias float64, rng *rand.Rand) *assignment {
	a := &assignment{formula: f, support: make([]int, len(f.clauses))}
	for literal := 0; literal < len(f.uses); literal += 2 {
		chosen := literal + rng.IntN(2)
		if rng.Float64() < bias && len(f.uses[chosen^1]) > len(f.uses[chosen]) {
			chosen ^= 1
		}
		for _, c := range f.uses[chosen] {
			a.support[c]++
		}
	}
	for c, support := range a.support {
		if support == 0 {
			a.open = append(a.open, c)
		}
	}
	return a
}

func (a *assignment) breaks(literal int) (count int) {
	for _, c := range a.uses[literal^1] {
		if a.support[c] == 1 {
			count++
		}
	}
	return count
}

func (a *assignment) satisfy(literal int) {
	for _, c := range a.uses[literal] {
		a.support[c]++
	}
	a.open = slices.DeleteFunc(a.open, func(c int) bool { return a.support[c] > 0 })
	for _, c := range a.uses[literal^1] {
		a.support[c]--
		if a.support[c] == 0 {
			a.open = append(a.open, c)
		}
	}
}

func (f formula) search(params space.Params, rng *rand.Rand) float64 {
	a := f.assign(params.Number("bias"), rng)
	choose := newChooser(params, len(f.uses)/2, rng)
	order, period := params.Text("clause"), whole(params, "period")
	for flip := 1; flip <= mostFlips; flip++ {
		if period > 0 && flip%period == 0 {
			a = f.assign(params.Number("bias"), rng)
		}
		if len(a.open) == 0 {
			return float64(flip)
		}
		at := 0
		switch order {
		case "random":
			at = rng.IntN(len(a.open))
		case "cyclic":
			at = flip % len(a.open)
		}
		a.satisfy(choose(a, f.clauses[a.open[at]], flip))
	}
	return 3 * mostFlips
}

// newChooser returns the rule that picks a literal of an open clause: the one whose
// breaks, with some noise, score least.
func newChooser(params space.Params, variables int, rng *rand.Rand) func(*assignment, [3]int, int) int {
	var weights [32]float64
	for breaks := range weights {
		weights[breaks] = math.Pow(params.Number("base"), float64(breaks))
		if params.Text("shape") == "power" {
			weights[breaks] = math.Pow(params.Number("offset")+float64(breaks), params.Number("base"))
		}
	}
	pick, noise, wander, tenure := params.Text("pick"), params.Number("noise"), params.Number("wander"), whole(params, "tenure")
	freeFrom := make([]int, variables)
	return func(a *assignment, clause [3]int, flip int) int {
		best, least := clause[rng.IntN(3)], math.Inf(1)
		if rng.Float64() < wander {
			return best
		}
		isNoisy := rng.Float64() < noise
		for _, literal := range clause {
			breaks := min(a.breaks(literal), len(weights)-1)
			score := float64(breaks) + rng.Float64()
			switch {
			case pick == "prob":
				score = weights[breaks] * rng.ExpFloat64()
			case isNoisy && breaks > 0, freeFrom[literal/2] > flip:
				score = float64(len(weights)) + rng.Float64()
			}
			if score < least {
				best, least = literal, score
			}
		}
		freeFrom[best/2] = flip + 1 + tenure
		return best
	}
}
