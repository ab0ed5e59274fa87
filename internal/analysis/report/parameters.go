package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/table"
)

// A regression with fewer trials than this credits parameters with noise.
const (
	trialsPerParameter = 5
	fewestTrials       = 40
)

// effects are what the parameters did in some trials. Found is nil if those are too few.
type effects struct {
	outcomes []outcome
	needed   int
	found    []influence
}

func (e effects) notice() chart.Chart {
	if len(e.outcomes) >= e.needed {
		return tooLittle("too few parameters vary")
	}
	return tooLittle("it needs %d trials, and has %d", e.needed, len(e.outcomes))
}

func (s *Study) effects(ctx context.Context, budget int) (effects, error) {
	topic := fmt.Sprintf("effects at %d of %s", budget, s.run.Name)
	return recall(s.memo, topic, fmt.Sprint(s.identity(), s.stage()), func() (e effects, err error) {
		e.outcomes, err = s.view().outcomes(ctx, s, budget)
		e.needed = max(trialsPerParameter*len(triedRanges(e.outcomes)), fewestTrials)
		if len(e.outcomes) >= e.needed {
			e.found = influences(e.outcomes)
		}
		return e, err
	})
}

func (s *Study) importance(ctx context.Context, budget int) (chart.Chart, error) {
	const mostBars = 12
	e, err := s.effects(ctx, budget)
	if e.found == nil {
		return e.notice(), err
	}
	var bars []chart.Effect
	for _, f := range e.found[:min(len(e.found), mostBars)] {
		bars = append(bars, chart.Effect{Name: f.slice.Label, Mean: 100 * f.share, High: 100 * f.share})
	}
	return chart.Forest("% of the variance of the values that it explains", bars, 0), err
}

func (s *Study) slicePanels(ctx context.Context, budget, limit int) (chart.Chart, error) {
	e, err := s.effects(ctx, budget)
	if e.found == nil {
		return e.notice(), err
	}
	var panels []chart.Panel
	for _, f := range e.found {
		if len(panels) < limit && len(f.slice.Points) > 0 {
			f.slice.Label += fmt.Sprintf(" (%.1f %%)", 100*f.share)
			panels = append(panels, f.slice)
		}
	}
	return chart.Panels("effect on the value", panels), err
}

func (s *Study) parallel(ctx context.Context, budget int) (chart.Chart, error) {
	const mostAxes, mostStrands, bestOneIn = 6, 300, 10
	e, err := s.effects(ctx, budget)
	if len(e.found) < 2 {
		return e.notice(), err
	}
	var dimensions space.Dimensions
	var axes []chart.Axis
	data := table.New("value")
	for _, f := range e.found[:min(len(e.found), mostAxes)] {
		dimensions = append(dimensions, f.dimension)
		axes = append(axes, axisOf(f.dimension))
		data.Header = append(data.Header, f.dimension.Name)
	}
	worstFirst := slices.SortedStableFunc(slices.Values(centred(e.outcomes)), func(a, b outcome) int { return cmp.Compare(b.value, a.value) })
	var strands []chart.Strand
	for i := 0; i < len(worstFirst); i += 1 + len(worstFirst)/mostStrands {
		shares := dimensions.Locate(worstFirst[i].params)
		row := []any{worstFirst[i].value}
		for j, d := range dimensions {
			shares[j] /= math.Max(float64(len(d.Choices)-1), 1)
			row = append(row, worstFirst[i].params[d.Name])
		}
		data.Add(row...)
		strands = append(strands, chart.Strand{Shares: shares, IsHighlighted: len(worstFirst)-i <= len(worstFirst)/bestOneIn})
	}
	return chart.Parallel(axes, strands, data), err
}

func axisOf(d space.Dimension) chart.Axis {
	axis := chart.Axis{Name: d.Name, Marks: d.Choices}
	if d.Choices == nil {
		for _, share := range []float64{0, 0.5, 1} {
			axis.Marks = append(axis.Marks, fmt.Sprint(space.Dimensions{d}.Params(space.Point{share})[d.Name]))
		}
	}
	return axis
}

// centred measures each value from the mean of its group.
func centred(outcomes []outcome) []outcome {
	sums, counts := map[string]float64{}, map[string]float64{}
	for _, o := range outcomes {
		sums[o.group] += o.value
		counts[o.group]++
	}
	outcomes = slices.Clone(outcomes)
	for i, o := range outcomes {
		outcomes[i].value -= sums[o.group] / counts[o.group]
	}
	return outcomes
}
