package tuner

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

type role int

const (
	training role = iota
	validation
	test
	roleCount
)

// roleOf depends on the content alone, so an instance keeps its role whatever
// the seed and however the set grows.
func roleOf(hash string) role {
	switch share := float64(sha256.Sum256([]byte(hash))[0]) / 256; {
	case share < 0.55:
		return training
	case share < 0.8:
		return validation
	}
	return test
}

// HeldOut tells whether an instance is a test instance, which no study ever
// tunes on. About one in five is.
func HeldOut(in *instance.Instance) bool { return roleOf(in.Hash()) == test }

// CheckInstances reports a set of valid instances that leaves nothing to train on.
func CheckInstances(instances []*instance.Instance) error {
	if slices.ContainsFunc(instances, func(in *instance.Instance) bool { return roleOf(in.Hash()) == training }) {
		return nil
	}
	return fmt.Errorf("none of the %d instances falls into the training share, which their content decides; give at least 10", len(instances))
}

// project is what the tuner knows of an instance.
type project struct {
	hash       string
	names      []string
	features   features.Features
	lowerBound int
}

func (p *project) value(feature string) float64 { return policy.Value(feature, p.features, 0) }

// assignRoles drops repeats and sorts by hash, so that file order never matters.
func assignRoles(instances []*instance.Instance) (roles [roleCount][]*project, err error) {
	byHash := map[string]*project{}
	for _, in := range instances {
		problem, err := solver.Prepare(in)
		if err != nil {
			return roles, fmt.Errorf("%s: %w", in.Name, err)
		}
		hash := in.Hash()
		if byHash[hash] == nil {
			byHash[hash] = &project{hash: hash, features: features.Of(in), lowerBound: problem.LowerBound()}
		}
		byHash[hash].names = append(byHash[hash].names, in.Name)
	}
	for _, hash := range slices.Sorted(maps.Keys(byHash)) {
		roles[roleOf(hash)] = append(roles[roleOf(hash)], byHash[hash])
	}
	return roles, nil
}

// Fingerprint identifies a set of instances by content, whatever their names,
// order and repeats.
func Fingerprint(instances []*instance.Instance) string {
	hashes := make([]string, len(instances))
	for i, in := range instances {
		hashes[i] = in.Hash()
	}
	slices.Sort(hashes)
	sum := sha256.Sum256(fmt.Append(nil, slices.Compact(hashes)))
	return hex.EncodeToString(sum[:16])
}
