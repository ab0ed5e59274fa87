// Package model proposes by Thompson sampling (1933) on a surrogate: it draws a surface that
// the results leave plausible, and proposes that surface's lowest point.
//
// It suits a target whose runs are dear. Each trial is a single run, and all are pooled. The
// search is local around good configurations, as in SMAC (Hutter and others, 2011), and some
// trials go to other branches of a choice, so that an unlucky start does not end one.
package model

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/search/surrogate"
)

// Name is that of its trials.
const Name = "model"

// timidlyChanged is the number of parameters that a timid study dares to draw at random at once.
const timidlyChanged = 3

type model struct {
	proposer.Memory
	asked int
	fit   *fit
}

// New returns a proposer with no results.
func New(setup proposer.Setup) proposer.Proposer {
	return &model{Memory: proposer.NewMemory(setup)}
}

// designSize is the number of trials that look around before the model steers. A longer
// study can afford a wider look.
func (m *model) designSize() int {
	const (
		share       = 0.2
		least, most = 10, 300
	)
	return min(max(int(share*float64(m.Trials)), least), most)
}

func (m *model) Ask(request proposer.Request) (proposer.Proposal, error) {
	rng := rand.New(rand.NewPCG(request.Seed, 0))
	m.asked++
	var params space.Params
	if m.asked <= m.designSize() && m.Evidence.Told()-m.Inherited < m.designSize() || !m.canFit() {
		params = m.lookAround(rng)
	} else {
		params = m.current().propose(rng, request.Tried, m.probeCount())
	}
	return proposer.Proposal{By: Name, Params: params}, nil
}

// changedShare draws the part of the start's parameters that a trial of the design changes. Changing
// many nearly always spoils a good default. A timid study would pay for that in time, or learn
// only that the run was capped.
func (m *model) changedShare(rng *rand.Rand) float64 {
	const freelyChanged, timidSpread = 20, 0.3
	count, spread := float64(freelyChanged), 1.0
	if m.Timid {
		count, spread = timidlyChanged, timidSpread
	}
	least := count / float64(len(m.Space.Dimensions))
	return least + (1-least)*rng.Float64()*rng.Float64()*spread
}

// lookAround draws some of the start's parameters at random.
func (m *model) lookAround(rng *rand.Rand) space.Params {
	const tries = 100
	start := m.Space.Locate(m.Start)
	for range tries {
		point := m.Space.Random(rng)
		changed := m.changedShare(rng)
		for i, coordinate := range start.Filled(point) {
			if rng.Float64() > changed {
				point[i] = coordinate
			}
		}
		if params, allowed := m.Space.At(point); allowed {
			return params
		}
	}
	return m.Start
}

func (m *model) canFit() bool {
	const fewestResults = 4
	return m.Evidence.Told() >= fewestResults && m.Space.Varies()
}

// current fits the surrogate again once there is enough news. That takes some
// milliseconds, which are spread over the trials between two fits.
func (m *model) current() *fit {
	const newsShare, mostNews = 10, 100
	told := m.Evidence.Told()
	if m.fit == nil || told-m.fit.told > min(max(told/newsShare, len(m.Space.Dimensions)/10), mostNews) {
		m.fit = m.newFit()
	}
	return m.fit
}

// Favourites lets the model's own take turns with the configurations that have measured best,
// so that no model decides alone.
func (m *model) Favourites() (list []space.Params) {
	const measuredBest = 8
	rows := m.Evidence.Rows()
	var predicted []space.Params
	leaders := proposer.Leaders(rows, len(rows))
	if m.canFit() {
		f := m.newFit()
		predicted = f.favourites()
		leaders = slices.DeleteFunc(leaders, func(params space.Params) bool { return !f.risk.isSafe(m.Space.Locate(params)) })
	}
	leaders = leaders[:min(len(leaders), measuredBest)]
	for i := range max(len(predicted), len(leaders)+1) {
		if i < len(predicted) {
			list = append(list, predicted[i])
		}
		if i > 0 && i <= len(leaders) {
			list = append(list, leaders[i-1])
		}
	}
	return append(list, m.Start)
}

func (m *model) Fork(has func(string) bool) proposer.Proposer {
	return &model{Memory: m.Part(has), asked: m.asked}
}

// fit is the surrogate with the rows that it was fitted to.
type fit struct {
	*surrogate.Model
	space  space.Space
	start  space.Point
	told   int
	ranked []proposer.Row // by the best guess, without those that failed or may
	risk   risk
}

func (m *model) newFit() *fit {
	s := m.Space
	start := s.Locate(m.Start)
	rows := m.Evidence.Rows()
	var observed []surrogate.Row
	var capped []bool
	for _, r := range withoutRareFailures(rows) {
		observed = append(observed, surrogate.Row{Point: r.Point, Y: r.Y, Disaster: r.Disaster, Group: r.Block})
		capped = append(capped, r.Capped)
	}
	f := &fit{Model: surrogate.Fit(s.Dimensions, observed, capped, start), space: s, start: start, told: m.Evidence.Told()}
	f.risk = newRisk(s.Dimensions, rows, f.Relevance)
	guess := f.Mean()
	for i, r := range rows {
		rows[i].Y = guess(r.Point)
	}
	slices.SortStableFunc(rows, func(a, b proposer.Row) int { return cmp.Compare(a.Y, b.Y) })
	f.ranked = f.risk.safeAmong(rows)
	return f
}
