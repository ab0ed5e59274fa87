package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/results"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/stats"
)

// finalist is a configuration's part in the final race. Only the runs count in which it met its
// largest field, since the field narrows as the race goes on.
type finalist struct {
	name          string
	field         int
	costs, behind []float64
}

const shownFinalists = 10

// finalists returns the best of the final race at the largest budget.
func (s *Study) finalists(ctx context.Context) ([]*finalist, error) {
	return recall(s.memo, "finalists of "+s.run.Name, fmt.Sprint(s.identity(), s.number), func() ([]*finalist, error) {
		all, err := results.Of(ctx, s.db, s.run)
		heats := map[string][]results.Result{}
		for _, r := range all {
			if r.Stage == history.RaceStage && r.Budget == s.largestBudget() && r.Cost != nil {
				key := fmt.Sprint(r.Key, " ", r.Seed, " ", r.Replicate)
				heats[key] = append(heats[key], r)
			}
		}
		return bestOf(heats), err
	})
}

// bestOf takes the runs that share an instance and a seed.
func bestOf(heats map[string][]results.Result) []*finalist {
	byName := map[string]*finalist{}
	for _, key := range slices.Sorted(maps.Keys(heats)) {
		heat := heats[key]
		best := slices.MinFunc(heat, func(a, b results.Result) int { return cmp.Compare(a.Counted(), b.Counted()) })
		for _, r := range heat {
			if len(heat) > 1 && (byName[r.Method] == nil || byName[r.Method].field < len(heat)) {
				byName[r.Method] = &finalist{name: r.Method, field: len(heat)}
			}
			if f := byName[r.Method]; f != nil && f.field == len(heat) {
				f.costs = append(f.costs, r.Counted())
				f.behind = append(f.behind, r.Counted()-best.Counted())
			}
		}
	}
	ranked := slices.SortedFunc(maps.Values(byName), func(a, b *finalist) int {
		return cmp.Or(cmp.Compare(stats.Of(a.behind).Mean, stats.Of(b.behind).Mean), strings.Compare(a.name, b.name))
	})
	return ranked[:min(len(ranked), shownFinalists)]
}

func (s *Study) finalistBoxes(ctx context.Context) (chart.Chart, error) {
	const fewestRuns = 5
	finalists, err := s.finalists(ctx)
	var samples []chart.Sample
	for _, f := range finalists {
		if len(f.behind) >= fewestRuns {
			samples = append(samples, chart.Sample{Name: f.name, Values: f.behind})
		}
	}
	if len(samples) < 2 {
		return tooLittle("it needs two finalists with %d common runs", fewestRuns), err
	}
	return chart.Boxes("cost behind the best on the same instance and seed", samples), err
}
