package search

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Target is the thing being tuned.
type Target interface {
	// Configure returns the algorithm that some settings stand for.
	Configure(params space.Params) Algorithm
	// Dimensions returns the parameters that are searched at a budget.
	Dimensions(budget int) space.Dimensions
	// Starts returns at least one setting to begin with on some instances, the
	// most promising first.
	Starts(instances []*Instance, budget int) []space.Params
	// Adopt completes settings that an earlier release has stored.
	Adopt(params space.Params) space.Params
	// Incumbents returns what is in use at a budget. The first, if any, stays in use
	// wherever nothing proves better. The others compete with the search's own results.
	Incumbents(budget int) []Algorithm
	// Variations returns settings near params that may suit other instances.
	Variations(params space.Params) []space.Params
	// Informative drops the instances that cannot tell configurations apart.
	Informative(ctx context.Context, instances []*Instance, budget int) ([]*Instance, error)
}

// Algorithm is a configured target. It must be comparable.
type Algorithm interface {
	// Run returns an outcome for each run of the batch, which has at least one. Outcomes
	// must depend on the batch alone. Calls may be concurrent.
	Run(ctx context.Context, batch Batch) ([]Outcome, error)
}

// Instance is what the search knows of a problem instance.
type Instance struct {
	Key      string // identifies its content
	Features map[string]float64
	Size     float64 // what the time of a run grows with
}

// Batch asks for several runs.
type Batch struct {
	Budget int
	Seed   uint64
	Runs   []Run
}

// Run is an instance, and one of its random streams.
type Run struct {
	*Instance
	Replicate int
}

// Outcome is the result of a run.
type Outcome struct {
	Cost float64 // lower is better; it must compare between instances
	Work int64   // the part of the budget that was used
}

// Lookup returns the algorithm that hands each instance to another one. Where that
// is nil the instance is left out, and its outcomes are zero.
func Lookup(choose func(*Instance) Algorithm) Algorithm { return &lookup{choose} }

// lookup is used by pointer, which makes it comparable.
type lookup struct{ choose func(*Instance) Algorithm }

func (l *lookup) Run(ctx context.Context, batch Batch) ([]Outcome, error) {
	positions := map[Algorithm][]int{}
	for i, run := range batch.Runs {
		if algorithm := l.choose(run.Instance); algorithm != nil {
			positions[algorithm] = append(positions[algorithm], i)
		}
	}
	outcomes := make([]Outcome, len(batch.Runs))
	group, ctx := errgroup.WithContext(ctx)
	for algorithm, at := range positions {
		group.Go(func() error {
			part := Batch{Budget: batch.Budget, Seed: batch.Seed}
			for _, i := range at {
				part.Runs = append(part.Runs, batch.Runs[i])
			}
			results, err := algorithm.Run(ctx, part)
			for i, result := range results {
				outcomes[at[i]] = result
			}
			return err
		})
	}
	return outcomes, group.Wait()
}
