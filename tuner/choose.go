package tuner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/internal/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// finalist is a plan in the closing race.
type finalist struct {
	params space.Params
	plan   solver.Plan
}

// runnersUp is how many plans join a lone niche's incumbent in the closing race.
const runnersUp = 3

func (t *tuning) finalistCount(s *search) int { return 2*len(s.niches) + len(s.previous) + runnersUp }

// finalists are the best few of each niche. The lowest noisy trial is usually
// just lucky, so none of them wins on its record.
func (t *tuning) finalists(s *search) []finalist {
	var list []space.Params
	for _, n := range s.niches {
		list = append(list, n.incumbent.params, t.space.Params(t.space.Centre(n.history)))
		for _, observation := range n.history.Best(runnersUp / len(s.niches)) {
			list = append(list, t.space.Params(observation.Point))
		}
	}
	for _, n := range s.previous {
		list = append(list, n.incumbent.params)
	}
	var finalists []finalist
	for _, params := range distinct(list) {
		finalists = append(finalists, finalist{params, t.space.Plan(params)})
	}
	return finalists
}

// finalSize is the number of runs that each finalist gets on the training
// instances, and again on the validation ones.
func finalSize(searchRuns, finalists int) int {
	return min(max(searchRuns/(3*finalists), 16), 20_000)
}

// choose re-races the finalists of each budget on fresh seeds, and returns a
// tree of classes for each. A budget keeps the tree of the one below unless its
// own does better on the validation instances.
func (t *tuning) choose(ctx context.Context) ([]*branch, error) {
	var trees []*branch
	m := t.closing("choosing")
	for i, s := range t.searches {
		finalists := t.finalists(s)
		var planners []planner
		for _, f := range finalists {
			planners = append(planners, fixedPlan(f.plan))
		}
		var rows [roleCount][]row
		for _, r := range []role{training, validation} {
			if r == validation && i > 0 {
				planners = append(planners, trees[i-1].planner)
			}
			drawn := newSample(s.projects[r], finalSize(s.runs, t.finalistCount(s)), s.budget, derive(t.Seed, "final", s.budget))
			columns, err := m.columns(ctx, drawn, lowerBound, planners...)
			if err != nil {
				return nil, err
			}
			rows[r] = transpose(drawn.projects, columns)
		}
		tree := learnClasses(finalists, rows[training], rows[validation], t.MaxClasses)
		s.single = tree.finalist
		if i > 0 && len(rows[validation]) > 1 && !stats.Paired(tree.values(rows[validation]), column(rows[validation], len(finalists))).Negative() {
			tree = trees[i-1]
		}
		trees = append(trees, tree)
	}
	return trees, nil
}

func transpose(projects []*project, columns [][]float64) []row {
	rows := make([]row, len(projects))
	for i, p := range projects {
		rows[i].project = p
		for _, values := range columns {
			rows[i].values = append(rows[i].values, values[i])
		}
	}
	return rows
}

func (b *branch) planner(f features.Features) (string, solver.Plan) {
	leaf := b.leaf(f)
	return fmt.Sprint(leaf.best), leaf.finalist.plan
}

// assemble joins the trees of the budgets into a policy.
func (t *tuning) assemble(trees []*branch) *policy.Policy {
	p := &policy.Policy{Name: t.Name, Space: t.Space, Trained: t.trainedRanges(), Provenance: &policy.Provenance{
		Data: Fingerprint(t.Instances), Seed: t.Seed, Budgets: t.Budgets, Width: t.Width, MaxClasses: t.MaxClasses,
		Training: len(t.projects[training]), Validation: len(t.projects[validation]), Test: len(t.projects[test]),
		Trials: t.trials, Schedules: t.built,
	}}
	if t.Start != nil {
		p.Provenance.Start = t.Start.Name
	}
	names := map[*finalist]string{}
	var convert func(*branch) *policy.Node
	convert = func(b *branch) *policy.Node {
		if b.low != nil {
			return &policy.Node{Feature: b.feature, Threshold: b.threshold, Low: convert(b.low), High: convert(b.high)}
		}
		if names[b.finalist] == "" {
			names[b.finalist] = fmt.Sprintf("c%d", len(p.Classes)+1)
			p.Classes = append(p.Classes, policy.Class{Name: names[b.finalist], Plan: b.finalist.plan, Params: b.finalist.params})
		}
		return &policy.Node{Class: names[b.finalist]}
	}
	var from func(i int) *policy.Node
	from = func(i int) *policy.Node {
		next := i + 1
		for next < len(trees) && trees[next] == trees[i] {
			next++
		}
		if next == len(trees) {
			return convert(trees[i])
		}
		// Budgets are compared by ratio, so the nearest changes at the geometric mean.
		threshold := math.Floor(math.Sqrt(float64(t.Budgets[next-1]) * float64(t.Budgets[next])))
		return &policy.Node{Feature: policy.Budget, Threshold: threshold, Low: convert(trees[i]), High: from(next)}
	}
	p.Tree = from(0)
	return p
}

func (t *tuning) trainedRanges() map[string]policy.Range {
	ranges := map[string]policy.Range{policy.Budget: {Min: float64(t.Budgets[0]), Max: float64(slices.Max(t.Budgets))}}
	for _, name := range policy.FeatureNames() {
		span := policy.Range{Min: math.Inf(1), Max: math.Inf(-1)}
		for _, p := range slices.Concat(t.projects[training], t.projects[validation]) {
			span = policy.Range{Min: min(span.Min, p.value(name)), Max: max(span.Max, p.value(name))}
		}
		ranges[name] = policy.Range{Min: math.Floor(span.Min*100) / 100, Max: math.Ceil(span.Max*100) / 100}
	}
	return ranges
}
