package solver

import (
	"slices"

	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// parallelScheme moves through time, starting whatever fits at each decision.
// The frontier's eligible list holds those that wait for resources.
type parallelScheme struct {
	frontier
	kernel.Decision
	aside []int32 // eligible, but left out by narrow
}

func (p *parallelScheme) begin() {
	n := len(p.Durations)
	p.Now = 0
	p.Finish = p.finish
	p.Free = append(p.Free[:0], p.Capacity...)
	p.Active = slices.Grow(p.Active[:0], n)
	p.Candidates = append(slices.Grow(p.Candidates[:0], n+1), p.eligible...)
	p.eligible = p.eligible[:0]
	p.aside = p.aside[:0]
}

// narrow keeps only a few of the eligible activities in play, which makes a
// decision cheap, and the schedule poorer.
func (p *parallelScheme) narrow() {
	const few = 32
	for _, list := range []*[]int32{&p.Candidates, &p.eligible} {
		if len(*list) > few {
			p.aside = append(p.aside, (*list)[few:]...)
			*list = (*list)[:few]
		}
	}
	room := max(few-len(p.Candidates)-len(p.eligible), 0)
	kept := max(len(p.aside)-room, 0)
	p.Candidates, p.eligible = p.sift(p.aside[kept:], p.Candidates, p.eligible)
	p.aside = p.aside[:kept]
}

func (p *parallelScheme) drop(j int32) {
	p.frontier.drop(j)
	p.Candidates = without(p.Candidates, j)
}

func (p *parallelScheme) next() int32 {
	for len(p.Candidates) == 0 {
		p.advance()
	}
	i := 0
	if len(p.Candidates) > 1 {
		i = p.choose()
	}
	j := p.Candidates[i]
	p.Candidates = removeAt(p.Candidates, i)
	p.Finish[j] = p.Now + p.Durations[j]
	if p.Durations[j] == 0 {
		p.Candidates = p.release(j, p.Candidates)
	} else {
		p.activate(j)
	}
	p.Candidates, p.eligible = p.sift(p.Candidates, p.Candidates[:0], p.eligible)
	return j
}

// activate takes an activity's resources, and keeps the active ones by descending finish.
func (p *parallelScheme) activate(j int32) {
	kernel.Take(p.Free, p.Need(j))
	p.Active = append(p.Active, j)
	active := p.Active
	at := len(active) - 1
	for ; at > 0 && p.Finish[active[at-1]] < p.Finish[j]; at-- {
		active[at] = active[at-1]
	}
	active[at] = j
}

// advance moves to the next finish.
func (p *parallelScheme) advance() {
	last := len(p.Active) - 1
	p.Now = p.Finish[p.Active[last]]
	for ; last >= 0 && p.Finish[p.Active[last]] == p.Now; last-- {
		j := p.Active[last]
		kernel.Give(p.Free, p.Need(j))
		p.eligible = p.release(j, p.eligible)
	}
	p.Active = p.Active[:last+1]
	p.Candidates, p.eligible = p.sift(p.eligible, p.Candidates, p.eligible[:0])
}

// sift appends each activity of list to fitting or to waiting. Either may share
// the list's memory. Like release, it writes to both and keeps by counting.
func (p *parallelScheme) sift(list, fitting, waiting []int32) (_, _ []int32) {
	f, w := len(fitting), len(waiting)
	fitting, waiting = fitting[:cap(fitting)], waiting[:cap(waiting)]
	if p.Words == 1 { // as in most projects, and worth a loop without a call
		free := p.Free[0]
		guards := p.Guards
		needs := p.Needs
		for _, j := range list {
			fits := one((free-needs[j])&guards == guards)
			fitting[f], waiting[w] = j, j
			f, w = f+fits, w+1-fits
		}
		return fitting[:f], waiting[:w]
	}
	for _, j := range list {
		fits := one(p.Fits(p.Free, p.Need(j)))
		fitting[f], waiting[w] = j, j
		f, w = f+fits, w+1-fits
	}
	return fitting[:f], waiting[:w]
}

// choose returns an index into the candidates.
func (p *parallelScheme) choose() int {
	values := p.chooser.values[:len(p.Candidates)]
	switch p.chooser.rule {
	case WCS:
		p.worstCaseSlack(values)
	case ACS:
		p.averageCaseSlack(values)
	case IRSM:
		p.imposedDelay(values)
	case SLK:
		for i, j := range p.Candidates {
			values[i] = p.priorities.values[j] - float64(p.Now)
		}
	default:
		if p.chooser.fit.Factors == nil {
			return p.chooser.fixed(p.Candidates, p.priorities)
		}
		for i, j := range p.Candidates {
			values[i] = p.priorities.values[j]
		}
	}
	if p.chooser.fit.Factors != nil {
		bonuses := p.chooser.scratch[:len(values)]
		p.Bonuses(p.Network, p.chooser.fit, bonuses)
		for i, bonus := range bonuses {
			values[i] -= float64(bonus)
		}
	}
	limit := p.largestValue() + kernel.MaxAdjustment + int(p.chooser.fit.Offset)
	return p.chooser.dynamic(p.Candidates, values, limit)
}
