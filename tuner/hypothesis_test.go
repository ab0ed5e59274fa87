package tuner

import (
	"math"
	"testing"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/solver"
)

func TestAChangingAlphaIsKeptAndReportedOnlyWhereItGains(t *testing.T) {
	s := Study{Settings: Settings{Space: "paper", Budgets: []int{1000}, FromNothing: true, MaxClasses: 1}, Instances: fixture.Tight(0, 200), Trials: 200}
	for _, weight := range []float64{0, 1} {
		s.Evaluator = byMiss(s.Instances, func(plan solver.Plan, _ features.Features) float64 {
			trend := plan.Alpha.At(1) / plan.Alpha.At(0)
			return math.Abs(math.Log(plan.Alpha.At(0.5)/4)) + weight*math.Abs(math.Log(trend/3))
		})
		p := fixture.Must(s.Run(t.Context()))
		answer, changes := p.Provenance.Alpha[0], len(p.Classes[0].Plan.Alpha.Knots) > 1
		if gains := weight > 0; changes != gains || (answer.Gain.Low > 0) != gains || gains && answer.Trend != 2.8 {
			t.Errorf("where a course weighs %g: α is %s, and the answer %+v", weight, p.Rows()[0].Alpha, answer)
		}
	}
}
