package main

import (
	"context"
	"fmt"
	"math"
	"os"

	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/table"
)

// gains returns, by tuner and seed, each attempt's gain over the default. The unit is a
// hundredth of the most that any attempt of a peer has gained, so that subjects compare.
func (b *benchmark) gains(ctx context.Context, s *subject, runs int) (map[string][]float64, error) {
	untuned, err := s.quality(ctx, always(s.space.Initial[0]))
	best := math.Inf(1)
	for a, quality := range b.results.quality {
		if a.subject == s.name && peers[a.tuner] != nil {
			best = min(best, quality)
		}
	}
	gains := map[string][]float64{}
	for _, tuner := range b.tuners {
		for _, seed := range b.seeds() {
			quality := b.results.quality[attempt{s.name, tuner, runs, seed}]
			gains[tuner] = append(gains[tuner], 100*(untuned-quality)/math.Abs(untuned-best))
		}
	}
	return gains, err
}

// summarise prints the first tuner's gain, and its lead over each of the others.
func (b *benchmark) summarise(ctx context.Context) error {
	t := table.New("runs", "program", b.tuners[0])
	for _, tuner := range b.tuners[1:] {
		t.Header = append(t.Header, "lead over "+tuner)
	}
	for _, runs := range b.runs {
		overall := map[string][]float64{}
		for _, tuner := range b.tuners {
			overall[tuner] = make([]float64, b.seedCount)
		}
		for _, s := range b.subjects {
			gains, err := b.gains(ctx, s, runs)
			if err != nil {
				return err
			}
			t.Add(b.row(runs, s.name, gains)...)
			for tuner, bySeed := range gains {
				for i, gain := range bySeed {
					overall[tuner][i] += gain / float64(len(b.subjects))
				}
			}
		}
		t.Add(b.row(runs, "all", overall)...)
	}
	_, err := os.Stdout.Write(t.Markdown())
	return err
}

func (b *benchmark) row(runs int, name string, gains map[string][]float64) []any {
	first := gains[b.tuners[0]]
	row := []any{runs, name, table.Fixed(stats.Of(first).Mean, 1)}
	for _, tuner := range b.tuners[1:] {
		lead := stats.Paired(first, gains[tuner])
		low, high := lead.Interval(stats.Level)
		row = append(row, fmt.Sprintf("%.1f (%.1f to %.1f)", lead.Mean, low, high))
	}
	return row
}
