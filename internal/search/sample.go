package search

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Sample is a fixed list of runs. Algorithms measured on the same sample share their
// instances and random numbers, so that their results pair up.
type Sample struct {
	instances []*Instance
	runs      []sampleRun
	budget    int
	seed      uint64
}

type sampleRun struct{ instance, replicate int }

// Derive returns an unrelated seed for each purpose.
func Derive(seed uint64, purpose ...any) uint64 {
	sum := sha256.Sum256(fmt.Appendln(nil, seed, purpose))
	return binary.LittleEndian.Uint64(sum[:])
}

// NewSample takes size runs from the instances in a random order. Once every
// instance has a run, it rounds down to whole replicates.
func NewSample(instances []*Instance, size, budget int, seed uint64) Sample {
	instances = slices.Clone(instances)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(instances), func(i, j int) { instances[i], instances[j] = instances[j], instances[i] })
	s := Sample{instances: instances[:min(size, len(instances))], budget: budget, seed: seed}
	for i := 0; len(s.instances) > 0 && i < size-size%len(s.instances); i++ {
		s.runs = append(s.runs, sampleRun{i % len(s.instances), i / len(s.instances)})
	}
	return s
}

// newSizedSample costs about as much as NewSample, but gives small instances
// more runs and large ones fewer.
func newSizedSample(instances []*Instance, size, budget int, seed uint64) Sample {
	s := NewSample(instances, size, budget, seed)
	s.runs = nil
	each := float64(size) / float64(len(s.instances)) * meanSize(s.instances)
	for i, p := range s.instances {
		for replicate := range int(min(max(each/p.Size+0.5, 1), 100)) {
			s.runs = append(s.runs, sampleRun{i, replicate})
		}
	}
	return s
}

// meanSize is what the cost of a pass grows with.
func meanSize(instances []*Instance) (size float64) {
	for _, p := range instances {
		size += p.Size / float64(len(instances))
	}
	return size
}

func (s Sample) instance(run int) *Instance { return s.instances[s.runs[run].instance] }

// Instances returns the number of instances that the sample runs on.
func (s Sample) Instances() int { return len(s.instances) }

// Replicates returns the mean number of runs on each of them.
func (s Sample) Replicates() int { return len(s.runs) / len(s.instances) }

func (s Sample) batch(from, to int) Batch {
	batch := Batch{Budget: s.budget, Seed: s.seed, Runs: make([]Run, to-from)}
	for i, run := range s.runs[from:to] {
		batch.Runs[i] = Run{s.instances[run.instance], run.replicate}
	}
	return batch
}

// Means runs several algorithms side by side. For each it returns the mean cost
// on every instance of the sample.
func (s Sample) Means(ctx context.Context, algorithms ...Algorithm) ([][]float64, error) {
	replicates := make([]float64, len(s.instances))
	for _, run := range s.runs {
		replicates[run.instance]++
	}
	group, ctx := errgroup.WithContext(ctx)
	columns := make([][]float64, len(algorithms))
	for c, algorithm := range algorithms {
		columns[c] = make([]float64, len(s.instances))
		if len(s.runs) == 0 {
			continue
		}
		group.Go(func() error {
			outcomes, err := algorithm.Run(ctx, s.batch(0, len(s.runs)))
			for i, outcome := range outcomes {
				at := s.runs[i].instance
				columns[c][at] += outcome.Cost / replicates[at]
			}
			return err
		})
	}
	return columns, group.Wait()
}

// Where returns the instances of the sample whose entry in a column passes a test.
func (s Sample) Where(column []float64, keep func(float64) bool) (kept []*Instance) {
	for i, instance := range s.instances {
		if keep(column[i]) {
			kept = append(kept, instance)
		}
	}
	return kept
}
