package algorithms

import (
	"math"
	"math/rand/v2"

	"github.com/rcptune/rcptune/internal/search/space"
)

// colouring is tabu search for graph colouring (Hertz and de Werra), with too few colours.
// The cost is the least number of edges whose ends share a colour. Its default is hard to beat.
var colouring = Algorithm{
	Name: "colouring",
	Parameters: `
start    "--start="    c (random, greedy)
tenure   "--tenure="   i,log (1, 100)
growth   "--growth="   r (0, 3)
ban      "--ban="      c (colour, vertex)
aspire   "--aspire="   c (no, yes)
sample   "--sample="   r,log (0.03, 1)
escape   "--escape="   c (none, walk, kick)
walk     "--walk="     r,log (0.001, 0.5) | escape == "walk"
patience "--patience=" i,log (3, 300) | escape == "kick"
strength "--strength=" r (0.01, 0.6) | escape == "kick"
hash     "--hash="     c (a, b, c, d)
slack    "--slack="    r (0, 1)
`,
	Default: "start tenure growth ban aspire sample escape walk patience strength hash slack\nrandom 10 0.6 colour yes 1 none NA NA NA a 0.5\n",
	Generate: func(rng *rand.Rand) Instance {
		size, density := 50+rng.IntN(40), 0.15+0.35*rng.Float64()
		g := graph{edges: make([][]int, size), colours: 2 + int(density*float64(size)/7)}
		for v := range size {
			for w := range v {
				if rng.Float64() < density {
					g.edges[v] = append(g.edges[v], w)
					g.edges[w] = append(g.edges[w], v)
				}
			}
		}
		return Instance{map[string]float64{"size": float64(size), "density": density}, g.search}
	},
}

// mostLooks bounds the vertices whose moves a run may rate.
const mostLooks = 9000

type graph struct {
	edges   [][]int
	colours int
}

type painting struct {
	graph
	colour    []int
	around    []int // by vertex and colour: the neighbours that have it
	conflicts int
}

func (g graph) paint(greedy bool, rng *rand.Rand) *painting {
	p := &painting{graph: g, colour: make([]int, len(g.edges)), around: make([]int, len(g.edges)*g.colours)}
	for v, neighbours := range g.edges {
		around := p.around[v*g.colours:]
		chosen := rng.IntN(g.colours)
		for c := 0; greedy && c < g.colours; c++ {
			if around[c] < around[chosen] {
				chosen = c
			}
		}
		p.colour[v] = chosen
		p.conflicts += around[chosen]
		for _, w := range neighbours {
			p.around[w*g.colours+chosen]++
		}
	}
	return p
}

func (p *painting) change(v, c int) int {
	return p.around[v*p.colours+c] - p.around[v*p.colours+p.colour[v]]
}

func (p *painting) move(v, c int) {
	p.conflicts += p.change(v, c)
	for _, w := range p.edges[v] {
		p.around[w*p.colours+p.colour[v]]--
		p.around[w*p.colours+c]++
	}
	p.colour[v] = c
}

func (g graph) search(params space.Params, rng *rand.Rand) float64 {
	p := g.paint(params.Text("start") == "greedy", rng)
	n := len(g.edges)
	looks := max(int(params.Number("sample")*float64(n)), 4)
	aspires, bansVertex := params.Text("aspire") == "yes", params.Text("ban") == "vertex"
	tenure, growth, walk, patience := whole(params, "tenure"), params.Number("growth"), params.Number("walk"), whole(params, "patience")
	freeFrom := make([]int, len(p.around))
	best, improvedAt := p.conflicts, 0
	for step := range mostLooks / (looks + 4) {
		vertex, colour, least := rng.IntN(n), rng.IntN(g.colours), math.MaxInt
		first, wanders := vertex, rng.Float64() < walk
		for k := 0; k < looks && !wanders; k++ {
			v := (first + k) % n
			for c := range g.colours {
				change := p.change(v, c)
				allowed := freeFrom[v*g.colours+c] <= step || aspires && p.conflicts+change < best
				if change < least && c != p.colour[v] && allowed {
					vertex, colour, least = v, c, change
				}
			}
		}
		until := step + 1 + rng.IntN(tenure) + int(growth*float64(p.conflicts))
		for c := range g.colours {
			if bansVertex || c == p.colour[vertex] {
				freeFrom[vertex*g.colours+c] = until
			}
		}
		p.move(vertex, colour)
		if p.conflicts < best {
			best, improvedAt = p.conflicts, step
		}
		if patience > 0 && step-improvedAt > patience {
			for range int(params.Number("strength") * float64(n)) {
				p.move(rng.IntN(n), rng.IntN(g.colours))
			}
			improvedAt = step
		}
	}
	return float64(best)
}
