package search

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
)

// Sample is a fixed list of runs. Algorithms measured on the same sample share their
// instances and random numbers, so that their results pair up.
type Sample Batch

// Derive returns an unrelated seed for each purpose.
func Derive(seed uint64, purpose ...any) uint64 {
	sum := sha256.Sum256(fmt.Appendln(nil, seed, purpose))
	return binary.LittleEndian.Uint64(sum[:])
}

func shuffled(instances []*Instance, seed uint64) []*Instance {
	instances = slices.Clone(instances)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(instances), func(i, j int) { instances[i], instances[j] = instances[j], instances[i] })
	return instances
}

// NewSample takes size runs from the instances in a random order. Once every
// instance has a run, it rounds down to whole replicates.
func NewSample(instances []*Instance, size, budget int, seed uint64) Sample {
	instances = shuffled(instances, seed)[:min(size, len(instances))]
	s := Sample{Budget: budget, Seed: seed}
	for replicate := 0; len(instances) > 0 && replicate < size/len(instances); replicate++ {
		for _, in := range instances {
			s.Runs = append(s.Runs, Run{in, replicate})
		}
	}
	return s
}

// sizedSample costs about as much as size runs, but gives small instances more of them and
// large ones fewer. It goes round the instances in the order given, so it may be cut short anywhere.
func sizedSample(instances []*Instance, size, budget int, seed uint64) Sample {
	const mostReplicates = 100
	instances = instances[:min(size, len(instances))]
	each := float64(size) / float64(len(instances)) * meanSize(instances)
	s := Sample{Budget: budget, Seed: seed}
	for replicate := range mostReplicates {
		for _, in := range instances {
			if replicate == 0 || replicate < int(each/in.Size+0.5) {
				s.Runs = append(s.Runs, Run{in, replicate})
			}
		}
	}
	return s
}

// meanSize is what the cost of a run grows with.
func meanSize(instances []*Instance) (size float64) {
	for _, in := range instances {
		size += in.Size / float64(len(instances))
	}
	return size
}

func (s Sample) part(from, to int) Sample {
	s.Runs = s.Runs[from:to]
	return s
}
