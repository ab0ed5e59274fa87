package search

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/race"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Finalist is a configuration after the search.
type Finalist struct {
	history.Contender
	// Params are nil for one of the target's Competitors, whose index is then given.
	Params     space.Params
	Competitor int
}

const (
	// DefaultName is that of the finalist that is the user's default.
	DefaultName = "default"
	// finalistName goes before any other's number.
	finalistName = "finalist "
)

// finalist returns the one with a configuration, and numbers it if it is new.
func (b *budgetSearch) finalist(params space.Params) *Finalist {
	key := params.Key()
	if b.finalists[key] == nil {
		name := fmt.Sprint(finalistName, len(b.finalists)+1)
		if b.study.traits.Default != nil && key == b.study.traits.Default.Key() {
			name = DefaultName
		}
		contender := history.Contender{Method: name, Choice: history.Always(b.study.Target.Configure(params))}
		b.finalists[key] = &Finalist{Contender: contender, Params: params}
	}
	return b.finalists[key]
}

const (
	// runsPerEntrant decides how many finalists a race can tell apart.
	runsPerEntrant               = 20
	fewestEntrants, mostEntrants = 3, 10
)

// finalRace returns what each cluster sends to the table.
func (b *budgetSearch) finalRace(ctx context.Context, plan finalPlan) (winners []*Finalist, _ error) {
	for i, c := range b.clusters {
		share := plan.shareOf(plan.race, plan.table, plan.acceptance) / float64(len(b.clusters)-i)
		own, err := b.raceIn(ctx, c, plan.account, share)
		if err != nil {
			return nil, err
		}
		winners = append(winners, own...)
	}
	return winners, nil
}

var errAllFailed = errors.New("every configuration that could be returned has failed or been rejected on some instance")

// raceIn returns a cluster's winner. Among several clusters, a default that wins may only be a
// compromise between instances that the split has wrongly put together, so the runner-up then goes too.
func (b *budgetSearch) raceIn(ctx context.Context, c *cluster, account *history.Account, share float64) ([]*Finalist, error) {
	// A few runs are spared, to look into the race's failures and to restore defaults after it.
	const sparedRuns, mostSparedPart = 10, 5
	spared := min(sparedRuns*account.Mean(), share/mostSparedPart)
	if b.study.traits.Plainer != nil {
		spared = plainerShare * share
	}
	restorer, blocks := b.newRestorer(c), b.trainingBlocks(history.RaceStage)
	finalists := b.lineUp(c, restorer, share/account.Mean())
	r := race.Race{Bound: b.study.traits.Bound, Runner: history.NewRunner(blocks, account, share-spared)}
	r.Runs, r.Compulsory = b.trainingRuns(c.instances)
	for _, f := range finalists {
		r.Entrants = append(r.Entrants, race.Entrant{Contender: f.Contender, WinsTies: f.Method == DefaultName})
	}
	result, err := r.Run(ctx)
	if err != nil {
		return nil, err
	}
	b.recordRace(c, finalists, result.Ranking)
	if failedOn := result.Ranking[0].FailedOn; failedOn != nil {
		return nil, fmt.Errorf("%w, such as %s", errAllFailed, failedOn.Name)
	}
	winner := finalists[result.Ranking[0].Entrant]
	hasRunnerUp := len(finalists) > 1 && result.Ranking[1].FailedOn == nil
	if winner.Method == DefaultName && hasRunnerUp && len(b.clusters) > 1 {
		return []*Finalist{winner, finalists[result.Ranking[1].Entrant]}, nil
	}
	winner, err = b.byRuns(ctx, restorer, winner, r.Runs, history.NewRunner(blocks, account, spared+r.Runner.Left()))
	if err != nil {
		return nil, err
	}
	winner, err = b.plainest(ctx, c, winner, account, spared)
	return []*Finalist{winner}, err
}

// trainingBlocks gives the race and the table the same seeds, so that the table can use the race's runs.
func (b *budgetSearch) trainingBlocks(stage string) history.Blocks {
	return b.study.finalBlocks(stage, b.budget, history.Derive(b.study.Seed, "race", b.budget))
}

// trainingRuns goes round some instances, and also counts the failing ones, with which it begins.
func (b *budgetSearch) trainingRuns(instances []*history.Instance) (runs []history.Run, failing int) {
	instances, failing = b.failures.failingFirst(instances, history.Derive(b.study.Seed, "order", b.budget))
	return history.InTurn(instances, b.study.mostRuns(instances, mostFinalRuns)), failing
}

// lineUp returns a cluster's favourites, as many as a race of some runs can tell apart, and the
// default and the competitors.
func (b *budgetSearch) lineUp(c *cluster, restorer restorer, runs float64) (finalists []*Finalist) {
	traits := b.study.traits
	count := min(max(int(runs/runsPerEntrant), fewestEntrants), mostEntrants)
	if traits.Deterministic {
		count = mostEntrants // many of their runs are known, and none is repeated
	}
	candidates := c.candidates()
	candidates = candidates[:min(count, len(candidates))]
	for i, params := range candidates {
		candidates[i] = restorer.bySearch(params)
	}
	if raced := b.racedBefore(c); raced != nil {
		candidates = space.Distinct(slices.Concat(raced, candidates))
		candidates = candidates[:min(max(count, len(raced)), len(candidates))]
	} else if cannotRace := traits.Workers.AreDismissed() || b.study.account.Left() < history.Tolerance; cannotRace && len(c.instances) == 1 {
		// Without any run the first wins. On one instance the search's own costs compare, so that is their best.
		candidates = slices.Concat(proposer.Leaders(c.memory.Evidence.Rows(), 1), candidates)
	}
	if b.failures.safest != nil {
		candidates = append(candidates, b.failures.safest)
	}
	if traits.Default != nil {
		candidates = slices.Insert(candidates, 1, traits.Default)
	}
	for _, params := range space.Distinct(candidates) {
		finalists = append(finalists, b.finalist(params))
	}
	for i, contender := range b.study.Target.Competitors(b.budget) {
		finalists = append(finalists, &Finalist{Contender: contender, Competitor: i})
	}
	return finalists
}

// racedBefore returns the finalists that an asynchronous study had when it was interrupted. Its search has
// learned more since, and other finalists would waste their runs.
func (b *budgetSearch) racedBefore(c *cluster) (finalists []space.Params) {
	byNumber := map[int]space.Params{}
	for _, entry := range b.study.stored.raced {
		number, err := strconv.Atoi(strings.TrimPrefix(entry.Method, finalistName))
		if err == nil && slices.Contains(c.instances, b.byKey[entry.Outcomes[0].Instance]) {
			byNumber[number] = entry.Params
		}
	}
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		finalists = append(finalists, byNumber[number])
	}
	return finalists
}

// candidates lists what a cluster has found, the most promising first, and the starts that it has not come to.
func (c *cluster) candidates() []space.Params {
	found := c.proposer.Favourites()
	for _, q := range c.queue {
		if q.block == nil {
			found = append(found, q.params)
		}
	}
	return space.Distinct(found)
}
