package tuner

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// Should α change with the iteration? The training instances choose the best constant α among some
// multiples of the policy's own, and then the best course through that. The test instances compare the two.
var (
	alphaLevels = []float64{1, 0.5, 0.7, 1.4, 2} // the first wins a tie
	alphaTrends = []float64{0.125, 0.35, 2.8, 8}
)

// alphaTest is that question at one budget.
type alphaTest struct {
	*tuning
	scale   target.Scale
	learned *policy.Policy
	budget  int
}

// run takes the runs for choosing each α, and for scoring each of the two.
func (a alphaTest) run(ctx context.Context, choosing, scoring int) (policy.AlphaScore, error) {
	var constants, courses []history.Contender
	for _, level := range alphaLevels {
		constants = append(constants, a.contender(level, 1))
	}
	constant, err := a.best(ctx, constants, choosing)
	if err != nil {
		return policy.AlphaScore{}, err
	}
	for _, trend := range alphaTrends {
		courses = append(courses, a.contender(alphaLevels[constant], trend))
	}
	course, err := a.best(ctx, courses, choosing)
	if err != nil {
		return policy.AlphaScore{}, err
	}
	table, err := a.search.Score(ctx, history.AlphaStage, a.budget, scoring, constants[constant], courses[course])
	if err != nil {
		return policy.AlphaScore{}, err
	}
	return policy.AlphaScore{
		Budget: a.budget, Instances: len(table.ByInstance()), Level: alphaLevels[constant], Trend: alphaTrends[course],
		Gain: *leadOver(table, 0, 1, difference),
	}, nil
}

func (a alphaTest) contender(level, trend float64) history.Contender {
	return history.Contender{Method: fmt.Sprintf("level %g, trend %g", level, trend), Choice: a.scale.WithAlpha(a.learned, a.budget, level, trend)}
}

func (a alphaTest) best(ctx context.Context, contenders []history.Contender, runs int) (int, error) {
	table, err := a.search.ScoreOn(ctx, search.Training, history.AlphaStage, a.budget, runs, contenders...)
	means := make([]float64, len(contenders))
	for c := range means {
		means[c] = stats.Mean(table.Column(c))
	}
	return floats.MinIdx(means), err
}
