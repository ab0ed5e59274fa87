package solver

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/instance"
)

// textbook is the oracle: the schemes, rules and weightings as their definitions
// read, with no thought of speed and none of the solver's code.
type textbook struct {
	in     *instance.Instance // without dummies, reversed for a backward pass
	pass   Pass
	starts []int // -1 until scheduled
	now    int
	taken  []bool // by the other end of a bidirectional pass
}

func newTextbook(in *instance.Instance, pass Pass, reversed bool) *textbook {
	core, _ := in.WithoutDummies()
	if reversed {
		successors := core.Successors()
		for j := range core.Activities {
			core.Activities[j].Successors = nil
		}
		for j, list := range successors {
			for _, s := range list {
				core.Activities[s].Successors = append(core.Activities[s].Successors, j)
			}
		}
	}
	n := len(core.Activities)
	return &textbook{in: core, pass: pass, starts: slices.Repeat([]int{-1}, n), taken: make([]bool, n)}
}

func (b *textbook) duration(j int) int { return b.in.Activities[j].Duration }
func (b *textbook) finish(j int) int   { return b.starts[j] + b.duration(j) }

func (b *textbook) predecessors(j int) (list []int) {
	for i, activity := range b.in.Activities {
		if slices.Contains(activity.Successors, j) {
			list = append(list, i)
		}
	}
	return list
}

// room tells whether the given activities fit in period t beside the scheduled ones.
func (b *textbook) room(t int, extra ...int) bool {
	for k, left := range b.in.Capacities {
		for j, activity := range b.in.Activities {
			if b.starts[j] >= 0 && b.starts[j] <= t && t < b.finish(j) || slices.Contains(extra, j) && activity.Duration > 0 {
				left -= activity.Demands[k]
			}
		}
		if left < 0 {
			return false
		}
	}
	return true
}

func (b *textbook) earliestFeasible(j int) int {
	start := b.now
	for _, p := range b.predecessors(j) {
		start = max(start, b.finish(p))
	}
	for t := start; t < start+b.duration(j); t++ {
		if !b.room(t, j) {
			start = t + 1
		}
	}
	return start
}

func (b *textbook) candidates() (list []int) {
	for j := range b.starts {
		open := b.starts[j] < 0 && !b.taken[j] && !slices.ContainsFunc(b.predecessors(j), func(p int) bool { return b.starts[p] < 0 })
		if open && (b.pass.Scheme == Serial || b.earliestFeasible(j) == b.now) {
			list = append(list, j)
		}
	}
	if list == nil {
		b.now++
		return b.candidates()
	}
	return list
}

func (b *textbook) head(j int) (t int) {
	for _, p := range b.predecessors(j) {
		t = max(t, b.head(p)+b.duration(p))
	}
	return t
}

func (b *textbook) latestStart(j int) int {
	finish := b.in.CriticalPath()
	for _, s := range b.in.Activities[j].Successors {
		finish = min(finish, b.latestStart(s))
	}
	return finish - b.duration(j)
}

func (b *textbook) followers(j int, seen map[int]bool) int {
	for _, s := range b.in.Activities[j].Successors {
		if !seen[s] {
			seen[s] = true
			b.followers(s, seen)
		}
	}
	return len(seen)
}

// e is E(i,j): the earliest start of j if i starts now.
func (b *textbook) e(i, j int) int {
	t := b.now
	for t < b.now+b.duration(i) && !b.room(t, i, j) {
		t++
	}
	return t
}

func (b *textbook) value(j int, candidates []int) float64 {
	activity, total := b.in.Activities[j], 0
	others := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return i == j })
	switch b.pass.Rule {
	case LST:
		total = b.latestStart(j)
	case LFT:
		total = b.latestStart(j) + activity.Duration
	case EST:
		total = b.head(j)
	case EFT:
		total = b.head(j) + activity.Duration
	case SLK:
		total = b.latestStart(j) - b.earliestFeasible(j)
	case SPT, LPT:
		total = activity.Duration
	case MTS:
		total = b.followers(j, map[int]bool{})
	case GRPW:
		total = activity.Duration
		for _, s := range activity.Successors {
			total += b.duration(s)
		}
	case RED:
		share := 0.0
		for k, demand := range activity.Demands {
			share += float64(demand) / float64(max(1, b.in.Capacities[k]))
		}
		return float64(float32(share * float64(activity.Duration)))
	case WCS:
		for _, i := range others {
			total = max(total, b.e(i, j))
		}
		total = b.latestStart(j) - total
	case ACS:
		for _, i := range others {
			total += b.latestStart(j) - b.e(i, j)
		}
		return float64(total) / float64(max(1, len(others)))
	case IRSM:
		for _, i := range others {
			total = max(total, b.e(j, i)-b.latestStart(i))
		}
	}
	return float64(total)
}

func (b *textbook) probabilities(candidates []int, alpha float64) []float64 {
	z, horizon := make([]float64, len(candidates)), 0
	for i, j := range candidates {
		z[i] = b.value(j, candidates)
	}
	for j := range b.starts {
		horizon += b.duration(j)
	}
	return textbookProbabilities(z, b.pass, alpha, float64(horizon))
}

func textbookProbabilities(z []float64, pass Pass, alpha, m float64) []float64 {
	maxRule := slices.Contains([]Rule{LPT, MTS, GRPW, RED}, pass.Rule)
	each := func(values []float64, f func(float64) float64) (result []float64) {
		for _, value := range values {
			result = append(result, f(value))
		}
		return result
	}
	least := func(values []float64) float64 { // positive; infinite if there is none
		return slices.Min(each(values, func(v float64) float64 {
			if v > 0 {
				return v
			}
			return math.Inf(1)
		}))
	}
	shift := min(0, slices.Min(z))
	z = each(z, func(v float64) float64 { return v - shift })
	low, high := slices.Min(z), slices.Max(z)
	regrets := each(z, func(v float64) float64 { return high - v })
	turned := each(regrets, func(v float64) float64 { return v + low })
	if maxRule {
		regrets, turned = each(z, func(v float64) float64 { return v - low }), z
	}
	power := func(values []float64, offset float64) []float64 {
		if math.IsInf(offset, 1) {
			offset = 1
		}
		top := slices.Max(values) + offset
		return each(values, func(v float64) float64 { return math.Pow((v+offset)/top, alpha) })
	}
	w := make([]float64, len(z))
	switch {
	case pass.Rule == RND || alpha == 0:
	case math.IsInf(alpha, 1):
		w[slices.Index(regrets, slices.Max(regrets))] = 1
	case pass.Weighting == RAS:
	case pass.Weighting == RBRS:
		w = power(regrets, pass.Epsilon)
	case pass.Weighting == MRBRS:
		w = power(regrets, least(regrets)/pass.Delta)
	case pass.Weighting == NBRS && slices.Min(turned) == 0:
		w = power(turned, least(turned)/10)
	case pass.Weighting == NBRS:
		w = power(turned, 0)
	case maxRule:
		w = z
	case pass.Weighting == BRSC:
		w = each(z, func(v float64) float64 { return 1 / (v + 1) })
	case pass.Weighting == BRSAVT:
		w = each(z, func(v float64) float64 { return max(0, m-v) })
	}
	if slices.Max(w) == 0 {
		w = each(w, func(float64) float64 { return 1 })
	}
	sum := 0.0
	for _, weight := range w {
		sum += weight
	}
	return each(w, func(v float64) float64 { return v / sum })
}

// textbookPass runs one pass, and returns its forward start times.
func textbookPass(in *instance.Instance, pass Pass, choose func(b *textbook, candidates []int) int) []int {
	ends := []*textbook{newTextbook(in, pass, pass.Direction == Backward)}
	if pass.Direction == Bidirectional {
		ends = append(ends, newTextbook(in, pass, true))
	}
	var orders [2][]int
	for turn := range ends[0].starts {
		b := ends[turn%len(ends)]
		j := choose(b, b.candidates())
		b.starts[j] = b.earliestFeasible(j)
		orders[turn%len(ends)] = append(orders[turn%len(ends)], j)
		for _, end := range ends {
			end.taken[j] = true
		}
	}
	b := ends[0]
	if pass.Direction == Bidirectional {
		b.now = 0
		for _, j := range ends[1].latestFirst(orders[1]) {
			b.starts[j] = b.earliestFeasible(j)
		}
	}
	if pass.Direction == Backward {
		return b.mirrored()
	}
	return b.starts
}

func (b *textbook) latestFirst(order []int) []int {
	order = slices.Clone(order)
	slices.Reverse(order)
	slices.SortStableFunc(order, func(i, j int) int { return b.finish(j) - b.finish(i) })
	return order
}

func (b *textbook) mirrored() []int {
	makespan, starts := 0, make([]int, len(b.starts))
	for j := range starts {
		makespan = max(makespan, b.finish(j))
	}
	for j := range starts {
		starts[j] = makespan - b.finish(j)
	}
	return starts
}
