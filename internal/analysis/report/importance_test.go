package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rcptune/rcptune/internal/analysis/results"
	"github.com/rcptune/rcptune/internal/search/space"
)

func TestAPlantedParameterRanksFirstAndAnIdleOneGetsNothing(t *testing.T) {
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var outcomes []outcome
		for i := range 400 {
			// The idle parameter follows the planted one in part, and differs by niche, as a search's do.
			planted, niche := math.Exp(4*rng.Float64()), float64(i%3)
			params := space.Params{"planted": planted, "idle": planted/20 + niche + 2*rng.NormFloat64(), "minor": []string{"a", "b"}[rng.IntN(2)]}
			for j := range 20 {
				params[fmt.Sprint("other", j)] = rng.Float64()
			}
			value := math.Pow(math.Log(planted)-2, 2) + map[any]float64{"a": 0.7}[params["minor"]] + 50*niche + rng.NormFloat64()
			outcomes = append(outcomes, outcome{params, value, fmt.Sprint(niche)})
		}
		found := influences(outcomes)
		if found[0].slice.Label != "planted" || found[0].share < 0.4 || found[1].slice.Label != "minor" || found[2].share > 0.01 {
			t.Errorf("seed %d: got %+v", seed, found[:3])
		}
		if points := found[0].slice.Points; points[0].Mean < points[4].Mean+2 || points[7].Mean < points[4].Mean+2 {
			t.Errorf("seed %d: the slice has no valley: %+v", seed, points)
		}
	}
}

func TestAChoiceThatAlwaysCrashesMattersMostAndIsInItsSlice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var runs []results.Result
	for i := range 200 {
		run := results.Result{Params: space.Params{"mode": []string{"a", "b"}[i%2], "x": rng.Float64()}, Cost: new(100 + rng.Float64())}
		if i < 6 {
			run.Params["mode"], run.Cost = "crash", nil
		}
		runs = append(runs, run)
	}
	first := influences(fromMedians(runs, func(results.Result) string { return "" }))[0]
	if points := first.slice.Points; first.slice.Label != "mode" || first.share < 0.9 || len(points) != 3 || points[2].Name != "crash" {
		t.Errorf("got %+v", first)
	}
}
