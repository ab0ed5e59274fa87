package experiment

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/stats"
	"github.com/rcptune/rcptune/solver"
)

// family is a sampler in which everything but α is fixed.
type family struct {
	name        string
	low, high   float64 // the range of α that is searched
	leastBudget int
	with        func(solver.Course) solver.Plan
}

func families() []family {
	memoryless := func(name string) func(solver.Course) solver.Plan {
		return func(course solver.Course) solver.Plan {
			plan := published(name)
			plan.Alpha = course
			return plan
		}
	}
	full, _ := planspace.Named(planspace.Full) // the name is ours
	return []family{
		{"single-rule", 0.4, 40, 1, memoryless("rbrs")},
		{"multi-rule", 0.4, 40, 1, memoryless("compound")},
		{"elite-guided", 1, 200, 50, func(course solver.Course) solver.Plan {
			plan := full.Plan(full.Starts(1000)[0].With(space.Params{"elite_serial": "sampled"})) // sorted passes have no α
			plan.Elite.Alpha = course
			return plan
		}},
	}
}

type metric struct {
	name string
	of   func(curves.Result) []float64
}

var metrics = []metric{{"final", curves.Result.Final}, {"area", curves.Result.Area}}

// The arms of the experiment.
const (
	literature = "literature"
	constant   = "constant"
	course     = "course"
	shuffled   = "shuffled"
	reversed   = "reversed"
)

// contrasts are the pairs of arms compared. The first two are also compared
// within each class.
var contrasts = [][2]string{
	{course, constant}, {course, shuffled}, {course, reversed}, {shuffled, constant}, {constant, literature}, {course, literature},
}

// classes are cut between PSPLIB's nominal levels.
var classes = []struct {
	name    string
	belongs func(curves.Subject) bool
}{
	{"all", func(curves.Subject) bool { return true }},
	{"low RF, low RS", func(s curves.Subject) bool { return s.RF <= 0.625 && s.RS <= 0.35 }},
	{"low RF, high RS", func(s curves.Subject) bool { return s.RF <= 0.625 && s.RS > 0.35 }},
	{"high RF, low RS", func(s curves.Subject) bool { return s.RF > 0.625 && s.RS <= 0.35 }},
	{"high RF, high RS", func(s curves.Subject) bool { return s.RF > 0.625 && s.RS > 0.35 }},
}

// minClass is the fewest instances on which a class is judged.
const minClass = 10

// cell names what α is tuned for.
type cell struct {
	Family string `json:"family"`
	Budget int    `json:"budget"`
	Metric string `json:"metric"`
}

type tuned struct {
	cell
	Constant float64            `json:"constant"`
	Course   solver.Course      `json:"course"`
	Seeds    int                `json:"seeds"`
	Means    map[string]float64 `json:"means"` // by arm, on the judging half
}

// comparison has a positive effect where Method is better than Baseline.
type comparison struct {
	cell
	Class    string `json:"class"`
	Method   string `json:"method"`
	Baseline string `json:"baseline"`
	stats.Finding
	gains stats.Sample
}

type alphaResults struct {
	setup
	Trials      int          `json:"trials_per_arm"`
	Tuning      int          `json:"tuning_instances"`
	Judging     int          `json:"judging_instances"`
	Tuned       []tuned      `json:"tuned"`
	Comparisons []comparison `json:"comparisons"`
}

// Alpha tests whether a course of α beats the best constant.
func Alpha(t *execution) Outcome {
	// Subjects are in the order of their hashes, so the halves are a random split.
	half := len(t.subjects) / 2
	tuning, judging := t.subjects[:half], t.subjects[half:]
	results := alphaResults{setup: t.setup("alpha", stats.Level), Trials: 30, Tuning: len(tuning), Judging: len(judging)}
	budgets := []int{10, 100, 1000}
	if t.Quick {
		budgets, results.Trials = []int{10, 100}, 14
	}
	if t.Budgets != nil {
		budgets = t.Budgets
	}
	for _, f := range families() {
		for _, budget := range budgets {
			for _, m := range metrics {
				if budget >= f.leastBudget {
					search := alphaSearch{t, f, m, budget, results.Trials, tuning}
					results.judge(search, judging)
				}
			}
		}
	}
	for i, c := range results.Comparisons {
		results.Comparisons[i].Finding = stats.Judge(c.gains, t.Smallest, len(results.Comparisons))
	}
	return Outcome{alphaReport(t, results), results}
}

// judge tunes both arms of a cell, and compares all arms on other instances and seeds.
func (r *alphaResults) judge(s alphaSearch, subjects []curves.Subject) {
	best := tuned{cell: cell{s.family.name, s.budget, s.metric.name}, Means: map[string]float64{}}
	best.Constant, best.Course = float64(s.best(false).Knots[0]), s.best(true)
	best.Seeds = min(max((5*s.runs()+len(subjects)-1)/len(subjects), 2), 40)

	// The course, its reversal and its shuffle have the very same values of α.
	steps := make([]solver.Alpha, min(s.budget, 1000))
	for i := range steps {
		steps[i] = solver.Alpha(best.Course.At(float64(i) / float64(len(steps))))
	}
	backwards := slices.Clone(steps)
	slices.Reverse(backwards)
	values := map[string][]float64{}
	for arm, alpha := range map[string]solver.Course{
		literature: solver.Constant(1), constant: solver.Constant(best.Constant), course: {Knots: steps, Shape: solver.Steps},
		shuffled: {Knots: steps, Shape: solver.Steps}, reversed: {Knots: backwards, Shape: solver.Steps},
	} {
		job := curves.Job{Budget: s.budget, Seed: s.seed(judgingStream), Seeds: best.Seeds, Shuffle: arm == shuffled}
		values[arm] = s.metric.of(s.measure(subjects, s.family.with(alpha), job))
		best.Means[arm] = curves.Mean(values[arm])
	}
	r.Tuned = append(r.Tuned, best)
	for i, class := range classes {
		for j, pair := range contrasts {
			method, baseline := where(subjects, values[pair[0]], class.belongs), where(subjects, values[pair[1]], class.belongs)
			if i == 0 || (j < 2 && len(method) >= minClass) {
				r.Comparisons = append(r.Comparisons, comparison{cell: best.cell, Class: class.name, Method: pair[0], Baseline: pair[1], gains: stats.Paired(baseline, method)})
			}
		}
	}
}

// alphaSearch tunes α for one cell. The constant and the course get the same
// search, trials and samples.
type alphaSearch struct {
	*execution
	family         family
	metric         metric
	budget, trials int
	tuning         []curves.Subject
}

// runs is the size of a trial's sample. Cheap runs are noisier, and get more.
func (s alphaSearch) runs() int {
	size := 0.0
	for _, subject := range s.tuning {
		size += float64(subject.Activities) / float64(len(s.tuning))
	}
	runs := 128 * math.Sqrt(1000/float64(s.budget)*120/size)
	if s.Quick {
		runs /= 4
	}
	return int(min(max(runs, 32), 3000))
}

func (s alphaSearch) value(alpha solver.Course, runs, stream int) float64 {
	subjects := s.tuning[:min(runs, len(s.tuning))]
	job := curves.Job{Budget: s.budget, Seed: s.seed(stream), Seeds: (runs + len(subjects)/2) / len(subjects)}
	return curves.Mean(s.metric.of(s.measure(subjects, s.family.with(alpha), job)))
}

func (s alphaSearch) best(changing bool) solver.Course {
	dimensions := space.Dimensions{{Name: "level", Low: s.family.low, High: s.family.high, Log: true}}
	if changing {
		dimensions = append(dimensions,
			space.Dimension{Name: "trend", Low: 1.0 / 30, High: 30, Log: true},
			space.Dimension{Name: "bend", Low: 0.25, High: 4, Log: true},
			space.Dimension{Name: "shape", Choices: []string{"geometric", "linear", "piecewise"}})
	}
	// Both begin with five levels. The course then tries rising and falling
	// versions of the best, since flat ones are all it has seen.
	var history space.History
	for n := range s.trials {
		point := space.Point{(float64(n) + 0.5) / 5, 0.5, 0.5, 0}
		switch {
		case n < 5:
		case n < 11 && changing:
			point = space.Point{dimensions.Centre(history[:5])[0], []float64{0.25, 0.75, 0.1, 0.9, 0.2, 0.8}[n-5], 0.35, float64((n - 5) / 2)}
		case s.err == nil:
			var proposed space.Point
			if proposed, s.err = dimensions.Propose(history, dimensions.Centre(history), s.seed(n)); s.err == nil {
				point = proposed
			}
		}
		point = point[:len(dimensions)]
		history = history.Add(space.Observation{Point: point, Value: s.value(courseOf(dimensions.Params(point)), s.runs(), tuningStream)})
	}
	var finalists space.History
	for _, o := range append(history.Best(2), space.Observation{Point: dimensions.Centre(history)}) {
		finalists = finalists.Add(space.Observation{Point: o.Point, Value: s.value(courseOf(dimensions.Params(o.Point)), 2*s.runs(), choosingStream)})
	}
	return courseOf(dimensions.Params(finalists.Best(1)[0].Point))
}

func courseOf(p space.Params) solver.Course {
	level, spread := p.Number("level"), math.Sqrt(p.Number("trend"))
	knot := func(value float64) solver.Alpha { return solver.Alpha(space.Round(value)) }
	switch p["shape"] {
	case "geometric":
		return solver.Course{Shape: solver.Geometric, Knots: []solver.Alpha{knot(level / spread), knot(level * spread)}}
	case "linear": // through the level halfway, as the others are
		first := 2 * level / (1 + spread*spread)
		return solver.Course{Shape: solver.Linear, Knots: []solver.Alpha{knot(first), knot(2*level - first)}}
	case "piecewise":
		return solver.Course{Shape: solver.Geometric, Knots: []solver.Alpha{knot(level / spread), knot(level * p.Number("bend")), knot(level * spread)}}
	}
	return solver.Constant(level)
}
