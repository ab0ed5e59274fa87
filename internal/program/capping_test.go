package program_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
)

// slowdown is the logarithm of a factor on the running time. Half of the parameters are
// important, and the default has those right.
func slowdown(params space.Params) (sum float64) {
	for i := range 8 {
		off := params.Number(fmt.Sprint("p", i)) - 0.2
		sum += []float64{8, 1}[i%2] * off * off
	}
	return sum
}

// timedTask pays for about 150 runs of its default.
func timedTask(capping bool) *program.Task {
	s := &scenario.Scenario{MaxTime: 900 * time.Second, Parallel: 1, Bounds: scenario.Bounds{Max: 200, Penalty: 10, Capping: capping, Digits: 2}}
	var definitions []scenario.Definition
	untuned := space.Params{}
	for i := range 8 {
		name := fmt.Sprint("p", i)
		definitions = append(definitions, scenario.Definition{Dimension: space.Dimension{Name: name, High: 1}})
		untuned[name] = []float64{0.2, 0.8}[i%2]
	}
	s.Space = fixture.Must(scenario.Define(definitions))
	for i := range 60 {
		id := fmt.Sprint(i)
		s.Instances = append(s.Instances, scenario.Instance{Name: id, ID: id, Content: program.ContentOf(id, "")})
	}
	scenario.GiveKeys(s.Instances)
	fixture.OK(s.AddInitial(untuned))
	s.Default = untuned
	return program.OfFunction(s, make([]map[string]float64, len(s.Instances)))
}

func TestCappingFindsFasterConfigurationsInTheSameTime(t *testing.T) {
	t.Parallel()
	runningTime := func(_ float64, id int, _ string, call program.Call) float64 {
		hardness := rand.New(rand.NewPCG(uint64(id), 0)).NormFloat64()
		luck := rand.New(rand.NewPCG(uint64(call.Seed), math.Float64bits(slowdown(call.Params)))).NormFloat64()
		return min(math.Exp(slowdown(call.Params)+0.7*hardness+0.5*luck), call.Bound)
	}
	found := map[bool][]float64{}
	for seed := range uint64(12) {
		for _, capping := range []bool{true, false} {
			tuning := study(timedTask(capping), seed+1, runningTime)
			found[capping] = append(found[capping], slowdown(fixture.Must(tuning.Run(t.Context())).Classes[0].Params))
		}
	}
	if stats.Paired(found[true], found[false]).ChanceBelow() > 0.05 {
		t.Errorf("with capping %.2f, and without %.2f", found[true], found[false])
	}
}
