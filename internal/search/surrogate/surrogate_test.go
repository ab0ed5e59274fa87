package surrogate

import (
	"math/rand/v2"
	"testing"

	"github.com/rcptune/rcptune/internal/search/space"
)

var cube = space.Dimensions{{Name: "x", High: 1}, {Name: "y", High: 1}, {Name: "idle", High: 1}}

// sample has groups of six rows, whose levels differ far more than the cost does.
func sample(rng *rand.Rand, cost func(p space.Point, group int) float64) (rows []Row) {
	for i := range 240 {
		point, group := cube.Random(rng), i/6
		rows = append(rows, Row{Point: point, Group: group, Y: cost(point, group) + 10*float64(group%7) + 0.05*rng.NormFloat64()})
	}
	return rows
}

func bowl(p space.Point, _ int) float64 { return 4*(p[0]-0.3)*(p[0]-0.3) + 2*(p[1]-0.7)*(p[1]-0.7) }

func TestTheModelFindsTheOptimumWhateverTheGroupsLevels(t *testing.T) {
	for seed := range uint64(5) {
		rng := rand.New(rand.NewPCG(seed, 0))
		model := Fit(cube, sample(rng, bowl), nil, nil)
		guess, best := model.Mean(), cube.Random(rng)
		for range 2000 {
			if point := cube.Random(rng); guess(point) < guess(best) {
				best = point
			}
		}
		if bowl(best, 0) > 0.03 || model.Relevance[2] > 0.05 || model.Noise() > 0.1 {
			t.Errorf("seed %d: best %v, relevance %v, noise %v", seed, best, model.Relevance, model.Noise())
		}
	}
}

func TestACappedRunCountsAsAtLeastItsBound(t *testing.T) {
	const bound = 0.5
	rows := sample(rand.New(rand.NewPCG(1, 0)), func(p space.Point, _ int) float64 { return min(p[0], bound) })
	var capped []bool
	for _, r := range rows {
		capped = append(capped, r.Point[0] > bound)
	}
	rise := func(m *Model) float64 {
		return m.Mean()(space.Point{0.9, 0.5, 0.5}) - m.Mean()(space.Point{0.1, 0.5, 0.5})
	}
	if with, without := rise(Fit(cube, rows, capped, nil)), rise(Fit(cube, rows, nil, nil)); with < without+0.02 {
		t.Errorf("the rise is %v, and %v if the bounds are taken for costs", with, without)
	}
}

func TestOnlyADivisionWithOtherEffectsIsUnstable(t *testing.T) {
	divisions := make([]Division, 2)
	for group := range 40 {
		divisions[0] = append(divisions[0], group%2 == 0)
		divisions[1] = append(divisions[1], group < 20)
	}
	var instanceOf []int
	for i := range 240 {
		instanceOf = append(instanceOf, i/6)
	}
	mirrored := func(p space.Point, group int) float64 { return p[0] * float64(group/20*2-1) }
	alarms := 0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		if best, chance := Unstable(cube, sample(rng, mirrored), instanceOf, divisions, rng); best != 1 || chance > 0.025 {
			t.Errorf("seed %d: division %d, at %v", seed, best, chance)
		}
		if _, chance := Unstable(cube, sample(rng, bowl), instanceOf, divisions, rng); chance <= 0.025 {
			alarms++
		}
	}
	if alarms > 2 {
		t.Errorf("%d false alarms in 20", alarms)
	}
}
