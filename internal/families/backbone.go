package families

import (
	"slices"

	"github.com/rcptune/rcptune/instance"
)

// backbone has a long chain of light activities, and heavy ones that just fit beside it. A rule
// that favours heavy activities, as pays in most crowded projects, here lets them block the chain.
//
// It is built around a schedule without gaps, in two or three lanes, of which the first is the chain.
func backbone(d dice, _ int) (*instance.Instance, error) {
	const capacity = 10
	planted := plantLanes(d, d.oneOf(30, 40, 50, 50, 60, 80, 120), d.oneOf(2, 2, 2, 3))
	in, _ := reduce(len(planted), plantedArcs(d, planted))
	in.Capacities = slices.Repeat([]int{capacity}, d.oneOf(3, 4, 4, 4))
	for j, p := range planted {
		in.Activities[j].Duration = p.finish - p.start
		in.Activities[j].Demands = make([]int, len(in.Capacities))
	}
	fillDemands(d, in, planted)
	return in, nil
}

// placement is an activity's part in the planted schedule.
type placement struct{ lane, start, finish int }

// plantLanes returns the placements by ascending start.
func plantLanes(d dice, n, lanes int) (planted []placement) {
	ends := make([]int, lanes)
	for range n {
		lane := slices.Index(ends, slices.Min(ends))
		start := ends[lane]
		ends[lane] += d.between(1, 10)
		planted = append(planted, placement{lane, start, ends[lane]})
	}
	return planted
}

// plantedArcs are kept by the planted schedule. All chances are in thousandths.
func plantedArcs(d dice, planted []placement) (arcs [][2]int) {
	onChain := min(d.between(900, 1050), 1000)
	inOtherLanes := d.between(0, 400)
	anywhere := d.between(500, 5000) / len(planted)
	for i, before := range planted {
		for j, after := range planted {
			chance := anywhere
			if isNext := before.lane == after.lane && before.finish == after.start; isNext && before.lane == 0 {
				chance = onChain
			} else if isNext {
				chance = inOtherLanes
			}
			if before.finish <= after.start && d.IntN(1000) < chance {
				arcs = append(arcs, [2]int{i, j})
			}
		}
	}
	return arcs
}

// fillDemands raises demands at random wherever the planted schedule has room, but seldom on the chain.
func fillDemands(d dice, in *instance.Instance, planted []placement) {
	const triesEach, largestStep = 60, 6
	chainChance := d.between(50, 400)
	horizon := slices.MaxFunc(planted, func(a, b placement) int { return a.finish - b.finish }).finish
	var free [][]int
	for _, capacity := range in.Capacities {
		free = append(free, slices.Repeat([]int{capacity}, horizon))
	}
	for range triesEach * len(planted) {
		j, k, step := d.IntN(len(planted)), d.IntN(len(free)), d.between(1, largestStep)
		room := free[k][planted[j].start:planted[j].finish]
		isSpared := planted[j].lane == 0 && d.IntN(1000) >= chainChance
		if isSpared || slices.Min(room) < step {
			continue
		}
		in.Activities[j].Demands[k] += step
		for t := range room {
			room[t] -= step
		}
	}
}
