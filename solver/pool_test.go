package solver

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rcptune/rcptune/internal/fixture"
)

func TestThePoolKeepsItsRankingSlotsAndSketchesInStep(t *testing.T) {
	fixture.Check(t, 200, func(t *rapid.T) {
		guided := Pass{Scheme: Serial, Rule: ELITE, Weighting: RAS, Justify: 1, Sorted: rapid.Bool().Draw(t, "sorted")}
		plan := Plan{Passes: []Pass{rbrs(Serial, RND)}, Alpha: Constant(1), Elite: &Elite{
			WarmUp: 0.3, Passes: []Pass{guided}, Alpha: Constant(1), Pool: 40, FinalPool: 6, Window: 0.4, Focus: 3, Shake: 2, Twin: rapid.Float64Range(0, 1).Draw(t, "twin"),
		}}
		problem, r := fixture.Must(Prepare(fixture.Project(t, fixture.Small))), new(run)
		if len(problem.original) == 0 {
			return
		}
		problem.lowerBound = -1 // or most runs would end at once
		r.start(context.Background(), problem, &plan, Options{Budget: rapid.IntRange(1, 300).Draw(t, "budget")}, nil)
		r.iterate()
		p, seen := &r.guide.pool, map[int]bool{}
		sketch := make([]uint8, len(p.sketch))
		for rank, s := range p.ranking {
			m := p.members[s.slot]
			if seen[s.slot] || m.makespan != s.makespan || rank > 0 && s.makespan < p.ranking[rank-1].makespan {
				t.Fatalf("ranking %v", p.ranking)
			}
			for d, starts := range m.starts {
				if p.draw(sketch, starts); !slices.Equal(sketch, p.sketches[d][s.slot*len(sketch):][:len(sketch)]) {
					t.Fatalf("slot %d has another member's sketch", s.slot)
				}
			}
			seen[s.slot] = true
		}
		if len(seen) != len(p.members) || len(seen) > p.size || p.ranking[0].makespan != r.result.Makespan {
			t.Fatalf("%d members of at most %d, ranking %v, best %d", len(p.members), p.size, p.ranking, r.result.Makespan)
		}
	})
}
