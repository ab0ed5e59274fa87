package tuner

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/solver"
)

// project is what the tuner knows of an instance.
type project struct {
	hash       string
	names      []string
	features   features.Features
	lowerBound int
}

// projects are a study's instances without repeats.
type projects struct {
	byHash map[string]*project
	roles  search.Roles // sorted by hash, so that file order never matters
}

func newProjects(instances []*instance.Instance) (projects, error) {
	ps := projects{byHash: map[string]*project{}}
	for _, in := range instances {
		problem, err := solver.Prepare(in)
		if err != nil {
			return ps, fmt.Errorf("%s: %w", in.Name, err)
		}
		hash := in.Hash()
		if ps.byHash[hash] == nil {
			ps.byHash[hash] = &project{hash: hash, features: features.Of(in), lowerBound: problem.LowerBound()}
		}
		ps.byHash[hash].names = append(ps.byHash[hash].names, in.Name)
	}
	for _, hash := range slices.Sorted(maps.Keys(ps.byHash)) {
		f := ps.byHash[hash].features
		described := &search.Instance{Key: hash, Features: map[string]float64{}, Size: float64(f.Activities + 1)}
		for _, name := range policy.FeatureNames() {
			described.Features[name] = policy.Value(name, f, 0)
		}
		ps.roles[search.RoleOf(hash)] = append(ps.roles[search.RoleOf(hash)], described)
	}
	return ps, nil
}
