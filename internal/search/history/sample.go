package history

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
)

// Derive returns an unrelated seed for each purpose.
func Derive(seed uint64, purpose ...any) uint64 {
	sum := sha256.Sum256(fmt.Appendln(nil, seed, purpose))
	return binary.LittleEndian.Uint64(sum[:])
}

// Shuffled returns some instances in a random order.
func Shuffled(instances []*Instance, seed uint64) []*Instance {
	instances = slices.Clone(instances)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(instances), func(i, j int) { instances[i], instances[j] = instances[j], instances[i] })
	return instances
}

// InTurn returns that many runs, which go round the instances in the order given. So the list
// may be cut short anywhere.
func InTurn(instances []*Instance, count int) (runs []Run) {
	for i := 0; i < count && len(instances) > 0; i++ {
		runs = append(runs, Run{instances[i%len(instances)], i / len(instances)})
	}
	return runs
}

// Sample takes up to that many runs from the instances in a random order. Once every
// instance has a run, it rounds down to whole replicates.
func Sample(instances []*Instance, count int, seed uint64) []Run {
	if len(instances) > 0 && count > len(instances) {
		count -= count % len(instances)
	}
	return InTurn(Shuffled(instances, seed), count)
}
