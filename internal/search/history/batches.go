package history

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Job is one run of one algorithm.
type Job struct {
	Method    string // the contender's name, for the record
	Algorithm Algorithm
	Run       Run
	Bound     float64
	IsRepeat  bool
}

// Blocks says how some jobs are made and stored.
type Blocks struct {
	History *History
	Label   Label
	Budget  int
	Seed    uint64
	// Size is the most runs that are made and stored together.
	Size int
	// OnlyReplays makes no run, and fails with ErrNotStored where the history lacks one.
	OnlyReplays bool
	// Made, if set, is told the number of runs in each new block. Calls may be concurrent.
	Made func(runs int)
	// Workers is set in an asynchronous study, whose blocks are single runs.
	Workers *Workers
}

// Make runs some jobs side by side, and charges nobody.
func (b Blocks) Make(ctx context.Context, jobs []Job) ([]Result, error) {
	alike := map[Job][]int{} // the positions of the jobs that differ only in their run
	var kinds []Job
	for i, job := range jobs {
		job.Run = Run{}
		if alike[job] == nil {
			kinds = append(kinds, job)
		}
		alike[job] = append(alike[job], i)
	}
	group, ctx := errgroup.WithContext(ctx)
	results := make([]Result, len(jobs))
	for _, kind := range kinds {
		for positions := range slices.Chunk(alike[kind], b.Size) {
			runs := make([]Run, len(positions))
			for i, position := range positions {
				runs[i] = jobs[position].Run
			}
			group.Go(func() error {
				entry, err := b.makeBlock(ctx, kind, runs)
				for i, result := range entry.Results() {
					results[positions[i]] = result
				}
				return err
			})
		}
	}
	return results, group.Wait()
}

func (b Blocks) makeBlock(ctx context.Context, kind Job, runs []Run) (entry Entry, err error) {
	batch := b.batch(kind, runs)
	entry = Entry{Key: keyOf(kind.Algorithm, batch), Label: b.Label, Budget: b.Budget, Params: kind.Algorithm.Params()}
	if b.Label.Stage != SearchStage {
		entry.Method = kind.Method
	}
	if b.OnlyReplays {
		entry.Outcomes, err = b.History.known(entry.Key)
		return entry, err
	}
	entry.IsAsynchronous = b.Workers != nil
	batch.Release = func() {}
	defer func() { batch.Release() }()
	entry.Outcomes, err = b.History.once(ctx, entry, func(stored <-chan struct{}) ([]Outcome, error) {
		batch.Release = b.Workers.release()
		if b.Made != nil {
			defer b.Made(len(runs))
		}
		if len(runs) == 1 {
			batch.Stored = stored
		}
		return kind.Algorithm.Run(ctx, batch)
	})
	return entry, err
}

func (b Blocks) batch(kind Job, runs []Run) Batch {
	return Batch{Budget: b.Budget, Seed: b.Seed, Runs: runs, Bound: kind.Bound, IsRepeat: kind.IsRepeat}
}

func keyOf(algorithm Algorithm, batch Batch) string {
	if batch.IsRepeat {
		return algorithm.Key(batch) + " again"
	}
	return algorithm.Key(batch)
}
