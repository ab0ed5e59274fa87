package selector

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// sized returns instances of the sizes 1 to count, with a feature that tells nothing.
func sized(count int, costs func(size int) []float64) (instances []Instance) {
	for size := 1; size <= count; size++ {
		features := map[string]float64{"size": float64(size), "other": float64(size * 7 % 11)}
		instances = append(instances, Instance{Features: features, Costs: costs(size)})
	}
	return instances
}

// bestIn makes one of three columns the best for each size.
func bestIn(column func(size int) int) func(int) []float64 {
	return func(size int) []float64 {
		costs := []float64{10, 10, 10}
		costs[column(size)] = 1
		return costs
	}
}

var usual = Selector{Features: []string{"other", "size"}, MostRows: 8, LeastInstances: 4}

func limits(features []string, rows, least int) Selector {
	return Selector{Features: features, MostRows: rows, LeastInstances: least}
}

func TestEachSplitOfALongerTableIsRecorded(t *testing.T) {
	instances := sized(120, bestIn(func(size int) int { return []int{0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 0}[(size-1)/10] }))
	rows, splits := usual.Select(instances)
	for _, in := range instances {
		if in.Costs[columnOf(rows, in)] != 1 {
			t.Fatalf("size %g is not served: %v", in.Features["size"], rows)
		}
	}
	if len(rows) != 4 || len(splits) != 3 {
		t.Errorf("got %v after %v", rows, splits)
	}
}

func TestThresholdsKeepToAFeaturesStep(t *testing.T) {
	stepped := usual
	stepped.Steps = map[string]float64{"size": 10}
	if rows, _ := stepped.Select(sized(60, bestIn(func(size int) int { return min(size/29, 1) }))); fmt.Sprint(rows) != "[{size ≤ 30 0} {size > 30 1}]" {
		t.Errorf("got %v", rows)
	}
}

func TestHalvesAgreeOnARealRowAndNotOnNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	instances := sized(200, func(size int) []float64 {
		costs := []float64{20, 20, 20, 20, 20, 20, 20, 20, 20}
		for column := 1; column < len(costs); column++ {
			costs[column] = 10 + rng.NormFloat64()
		}
		if size <= 100 {
			costs[0] = 1
		}
		return costs
	})
	rows, _ := limits(usual.Features, 2, 4).Select(instances)
	if got := usual.Agreement(instances, rows, 1); got[0] != Halves || got[1] >= Halves {
		t.Errorf("got %v", got)
	}
}

func TestTables(t *testing.T) {
	thirds := sized(60, bestIn(func(size int) int { return []int{0, 0, 0, 1, 1, 2}[(size-1)/10] }))
	failing := sized(40, func(size int) []float64 {
		if size == 9 {
			return []float64{math.Inf(1), 1000}
		}
		return []float64{1, 1000}
	})
	for name, c := range map[string]struct {
		Selector
		instances []Instance
		want      string
	}{
		"three classes":      {usual, thirds, "[{size ≤ 30.5 0} {size > 30.5, size ≤ 50.5 1} {size > 30.5, size > 50.5 2}]"},
		"room for two":       {limits(usual.Features, 2, 4), thirds, "[{size ≤ 30.5 0} {size > 30.5 1}]"},
		"one is too small":   {limits(usual.Features, 8, 20), thirds, "[{size ≤ 30.5 0} {size > 30.5 1}]"},
		"no features":        {limits(nil, 8, 4), thirds, "[{ 0}]"},
		"one best column":    {usual, sized(20, bestIn(func(int) int { return 2 })), "[{ 2}]"},
		"a tie":              {usual, sized(20, func(int) []float64 { return []float64{2, 1, 1} }), "[{ 1}]"},
		"no instances":       {usual, nil, "[{ 0}]"},
		"one failure":        {limits(nil, 8, 4), failing, "[{ 1}]"},
		"all fail somewhere": {usual, append(sized(5, bestIn(func(int) int { return 1 })), Instance{Costs: []float64{math.Inf(1), math.Inf(1), math.Inf(1)}}), "[{ 1}]"},
		"huge costs":         {usual, sized(9, func(int) []float64 { return []float64{math.MaxFloat64, 1e300} }), "[{ 1}]"},
	} {
		if rows, _ := c.Select(c.instances); fmt.Sprint(rows) != c.want {
			t.Errorf("%s: got %v, want %s", name, rows, c.want)
		}
	}
}

func TestARowMayRestOnExactlyTheLeastInstances(t *testing.T) {
	for edge, want := range map[int]string{8: "size ≤ 8.5", 32: "size ≤ 32.5", 7: "size ≤ 8.5", 33: "size ≤ 32.5"} {
		instances := sized(40, bestIn(func(size int) int { return min(size/(edge+1), 1) }))
		if rows, _ := limits(usual.Features, 2, 8).Select(instances); rows[0].Conditions.String() != want {
			t.Errorf("with an edge after %d: got %v", edge, rows)
		}
	}
}

func TestNoiseSeldomMakesARowAndEachRefusalIsRecorded(t *testing.T) {
	const tables = 300
	rng := rand.New(rand.NewPCG(1, 0))
	divided, refused := 0, 0
	for range tables {
		rows, splits := usual.Select(sized(40, func(int) []float64 { return []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()} }))
		if len(rows) > 1 {
			divided++
		} else if len(splits) == 1 && !splits[0].Verdict.IsAccepted && splits[0].Verdict.Instances == 40 {
			refused++
		}
	}
	t.Logf("%d of %d tables were divided", divided, tables)
	if divided > tables/10 || refused < tables*3/4 {
		t.Errorf("of %d tables, %d were divided and %d have a refusal", tables, divided, refused)
	}
}

func TestExactlyOneSideHoldsAndAGapIsLow(t *testing.T) {
	low, high := Conditions{{"a", true, 0}}.Sides("b", 2)
	for value, isLow := range map[float64]bool{math.Inf(-1): true, 2: true, 2.001: false} {
		features := map[string]float64{"a": 1, "b": value}
		if low.Hold(features) != isLow || high.Hold(features) == isLow {
			t.Errorf("%g is on the wrong side", value)
		}
	}
	if low.Hold(map[string]float64{"a": 0, "b": 0}) {
		t.Error("the first condition was lost")
	}
}

func TestThresholdsAreRoundAndSeparate(t *testing.T) {
	for _, c := range [][3]float64{
		{10, 20, 15}, {1, 2, 1.5}, {0.1234, 0.2876, 0.2}, {-1, 1, 0}, {math.Inf(-1), 5, 0}, {math.Inf(-1), 0.5, -1},
		{1, math.Nextafter(1, 2), 1}, {-math.MaxFloat64, math.MaxFloat64, 0},
	} {
		if got := Between(c[0], c[1]); got != c[2] {
			t.Errorf("between %g and %g: got %g, want %g", c[0], c[1], got, c[2])
		}
	}
}
