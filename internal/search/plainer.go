package search

import (
	"context"

	"github.com/rcptune/rcptune/internal/search/accept"
	"github.com/rcptune/rcptune/internal/search/history"
)

// plainerShare of a cluster's final race is kept for the test against the plainer configuration.
const plainerShare = 0.3

// plainest returns a winner's plainer form, unless the winner passes the acceptance test against that on fresh seeds.
func (b *budgetSearch) plainest(ctx context.Context, c *cluster, winner *Finalist, account *history.Account, share float64) (*Finalist, error) {
	s := b.study
	if s.traits.Plainer == nil || winner.Params == nil {
		return winner, nil
	}
	plain := b.finalist(s.traits.Plainer(winner.Params))
	if plain == winner {
		return winner, nil
	}
	blocks := s.finalBlocks(history.RaceStage, b.budget, history.Derive(s.Seed, "plainer", b.budget))
	runs, _ := b.trainingRuns(c.instances)
	table, err := history.NewRunner(blocks, account, share).Compare(ctx, runs, 0, plain.Contender, winner.Contender)
	if err != nil {
		return nil, err
	}
	verdict := accept.Judge(pairsOf(table.ByInstance()))
	b.recordPlainer(c, winner, plain, verdict)
	if verdict.IsAccepted {
		return winner, nil
	}
	return plain, nil
}

// pairsOf takes a table with the columns incumbent and challenger.
func pairsOf(table history.Table) (pairs []accept.Pair) {
	for _, r := range table {
		pairs = append(pairs, accept.Pair{Challenger: r.Costs[challenger], Baseline: r.Costs[incumbent]})
	}
	return pairs
}
