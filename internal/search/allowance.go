package search

import (
	"cmp"
	"fmt"
	"math"
	"time"
)

// Allowance bounds all runs of a study together. Zero is no bound.
type Allowance struct {
	Runs    int
	Seconds float64 // as the runs report them
}

func (a Allowance) isUnlimited() bool { return a == Allowance{} }

// String is empty if there is no bound. Databases hold it, so its form must not change.
func (a Allowance) String() string {
	if a.isUnlimited() {
		return ""
	}
	return fmt.Sprintf("%d runs, %v", a.Runs, time.Duration(a.Seconds*float64(time.Second)))
}

// shareOf returns the part of the allowance that a run has used.
func (a Allowance) shareOf(o Outcome) (share float64) {
	const shortest = 0.01 // seconds, as irace counts them
	if a.Runs > 0 {
		share = 1 / float64(a.Runs)
	}
	if a.Seconds > 0 {
		share = max(share, max(o.Seconds, shortest)/a.Seconds)
	}
	return share
}

// paysItsCosts tells whether the costs are running times, which the allowance is then spent on.
func (t Traits) paysItsCosts() bool { return t.Allowance.Seconds > 0 && !t.Relative }

// Tally counts runs.
type Tally struct{ Runs, Failures, Timeouts int }

// tolerance absorbs the rounding of shares that are added up.
const tolerance = 1e-9

// account keeps track of the allowance, in shares of it. Runs are charged in the order in
// which the study uses them, and not in which they end, so that timing decides nothing.
type account struct {
	Allowance
	total   float64 // 1, or less for a search that another limit has cut short
	spent   float64
	charged map[string]bool // by the key of the entry
	tally   Tally
	// first is the share of the first run. That is the default's, which may be by far the slowest.
	first  float64
	prices map[Algorithm][]float64 // the shares of the runs after the search
}

func newAccount(allowance Allowance) account {
	a := account{Allowance: allowance, total: 1, charged: map[string]bool{}, prices: map[Algorithm][]float64{}}
	if allowance.isUnlimited() {
		a.total = math.Inf(1)
	}
	return a
}

// charge returns whether any of the runs was new.
func (a *account) charge(results []measured) (anyNew bool) {
	for _, r := range results {
		if a.isUnlimited() || r.key == "" || a.charged[r.key] {
			continue
		}
		anyNew = true
		a.charged[r.key] = true
		a.spent += a.shareOf(r.Outcome)
		a.first = cmp.Or(a.first, a.shareOf(r.Outcome))
		a.tally.Runs++
		if r.Failed {
			a.tally.Failures++
		} else if r.TimedOut {
			a.tally.Timeouts++
		}
	}
	return anyNew
}

func (a *account) notePrices(results []measured) {
	for _, r := range results {
		if a.Seconds > 0 && r.algorithm != nil {
			a.prices[r.algorithm] = append(a.prices[r.algorithm], a.shareOf(r.Outcome))
		}
	}
}

func (a *account) left() float64 { return max(a.total-a.spent, 0) }

// mean is the share of a run so far.
func (a *account) mean() float64 {
	if a.tally.Runs == 0 {
		return a.shareOf(Outcome{})
	}
	return a.spent / float64(a.tally.Runs)
}

func (a *account) priceOf(algorithm Algorithm) float64 {
	if prices := a.prices[algorithm]; prices != nil {
		return meanOf(prices)
	}
	return a.mean()
}

// reserve is what the stages after the search are sure to get of the allowance.
type reserve struct{ race, check, guard, score float64 }

func (r reserve) sum() float64 { return r.race + r.check + r.guard + r.score }

// The guard and the score each get what their instances need, within these shares of the total.
// Every run that they take is one that the search lacks.
const (
	leastJudging = 0.025
	mostJudging  = 0.09
	// raceReserve is the closing race's share.
	raceReserve = 0.12
	// usualSearch is about what that leaves.
	usualSearch = 0.72
)

func (s *Study) reserve() reserve {
	a, b := &s.account, s.searches[0]
	within := func(needed float64) float64 { return min(max(needed, leastJudging*a.total), mostJudging*a.total) }
	pair := a.mean() // of the tuned policy and its incumbent
	if b.incumbents != nil {
		pair += max(a.mean(), a.first)
	}
	r := reserve{race: raceReserve * a.total, check: float64(len(b.hazards.instances)) * a.mean()}
	if b.incumbents != nil && s.traits.CanProve() {
		const seeds = 2
		r.guard = within(seeds * pair * float64(len(s.traits.Instances[Validation])))
	}
	if tests := len(s.traits.Instances[Test]); tests > 0 {
		r.score = within(pair * float64(tests))
	}
	return r
}

// canAfford tells whether the search may make that many more runs.
func (s *Study) canAfford(runs int) bool {
	a := &s.account
	return a.isUnlimited() || a.spent+float64(runs)*a.mean() <= a.total-s.reserve().sum()+tolerance
}

// settleAccount ends the search's spending. It pays for the runs of trials that were given up,
// and keeps what follows a search that was cut short in proportion to it.
func (s *Study) settleAccount() {
	const leastClosing = 40 // runs
	a := &s.account
	for _, entry := range s.ledger.past {
		a.charge(entry.results())
	}
	if s.Limits != (Limits{}) && !a.isUnlimited() {
		a.total = min(a.total, max(a.spent/(usualSearch-0.1), a.spent+leastClosing*a.mean()))
	}
}

// mostRuns bounds a sample: more seeds tell nothing about a deterministic target, and little about any.
func (s *Study) mostRuns(instances []*Instance, wanted int) int {
	const mostSeeds = 100
	if s.traits.Deterministic {
		return min(wanted, len(instances))
	}
	return min(wanted, mostSeeds*len(instances))
}
