package policy

import (
	"maps"
	"math"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/solver"
)

// conformanceCase is an input to a policy, and what it must give.
type conformanceCase struct {
	Features features.Features `json:"features"`
	Budget   int               `json:"budget"`
	Class    string            `json:"class"`
	Steps    []conformanceStep `json:"steps"`
}

type conformanceStep struct {
	Iteration int          `json:"iteration"`
	Spent     int          `json:"spent"`
	Pass      solver.Pass  `json:"pass"`
	Alpha     solver.Alpha `json:"alpha"`
}

// cases has one case inside each region, and one on each side of its boundaries.
func (p *Policy) cases() []conformanceCase {
	var cases []conformanceCase
	for _, region := range p.Regions() {
		inside := map[string]float64{"activities": 60, "resources": 4, "nc": 1.8, "rf": 0.5, "rs": 0.3, "os": 0.3, Budget: 1000}
		for name, limit := range region.Limits {
			inside[name] = min(max(inside[name], justAbove(name, limit.Min)), atMost(name, limit.Max))
		}
		cases = append(cases, p.caseAt(inside))
		for _, name := range slices.Sorted(maps.Keys(region.Limits)) {
			if limit := region.Limits[name].Max; !math.IsInf(limit, 1) {
				for _, value := range []float64{atMost(name, limit), justAbove(name, limit)} {
					edge := maps.Clone(inside)
					edge[name] = value
					cases = append(cases, p.caseAt(edge))
				}
			}
		}
	}
	return cases
}

func isWhole(feature string) bool {
	return feature == Budget || feature == "activities" || feature == "resources"
}

func atMost(feature string, threshold float64) float64 {
	if isWhole(feature) {
		return math.Floor(threshold)
	}
	return threshold
}

func justAbove(feature string, threshold float64) float64 {
	if isWhole(feature) {
		return math.Floor(threshold) + 1
	}
	return math.Nextafter(threshold, math.Inf(1))
}

func (p *Policy) caseAt(v map[string]float64) conformanceCase {
	c := conformanceCase{Budget: max(1, int(v[Budget])), Features: features.Features{
		Activities: int(v["activities"]), Resources: int(v["resources"]), NC: v["nc"], RF: v["rf"], RS: v["rs"], OS: v["os"],
	}}
	match := p.Lookup(c.Features, c.Budget)
	c.Class = match.Class
	points := []int{0, 1, 2, 5, c.Budget / 20, c.Budget / 3, c.Budget - 1}
	slices.Sort(points)
	for _, spent := range slices.Compact(points) {
		if spent < c.Budget {
			iteration := (spent + 1) / 2
			if match.Plan.Passes[0].Justify == 0 {
				iteration = spent
			}
			pass, alpha := match.Plan.Step(iteration, float64(spent)/float64(c.Budget))
			c.Steps = append(c.Steps, conformanceStep{iteration, spent, pass, solver.Alpha(alpha)})
		}
	}
	return c
}
