package tuner

import (
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/sampler"
	"github.com/rcptune/rcptune/internal/search"
)

// HeldOut tells whether an instance is a test instance, which no study tunes on unless
// its settings choose others. About one in five is.
func HeldOut(in *instance.Instance) bool { return search.RoleOf(in.Hash()) == search.Test }

// CheckInstances reports a set of valid instances that leaves nothing to train on.
func CheckInstances(instances []*instance.Instance) error {
	return Settings{}.CheckInstances(instances)
}

// CheckInstances is the function of that name, under these settings' choice of test instances.
func (s Settings) CheckInstances(instances []*instance.Instance) error {
	if slices.ContainsFunc(instances, func(in *instance.Instance) bool { return sampler.RoleOf(in.Hash(), s.Test) == search.Training }) {
		return nil
	}
	return fmt.Errorf("none of the %d instances falls into the training share, which their content decides; give at least 10", len(instances))
}

// Fingerprint identifies a set of instances by content, whatever their names,
// order and repeats.
func Fingerprint(instances []*instance.Instance) string {
	hashes := make([]string, len(instances))
	for i, in := range instances {
		hashes[i] = in.Hash()
	}
	return sampler.Fingerprint(hashes)
}
