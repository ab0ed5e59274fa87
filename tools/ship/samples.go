package main

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/families"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/tuner"
)

// project is an instance with its features.
type project struct {
	*instance.Instance
	features map[string]float64
}

// sample is two thirds PSPLIB's grid, on which most users will run the policies, and a third every other kind.
func sample(count int, seed uint64) (projects []project, _ error) {
	for _, part := range []struct {
		family string
		count  int
	}{{families.Grid, count * 2 / 3}, {families.Everything, count / 3}} {
		instances, err := families.Seeded(part.family, part.count, seed)
		if err != nil {
			return nil, err
		}
		for _, in := range instances {
			projects = append(projects, project{in, policy.Values(features.Of(in), 0)})
		}
	}
	return projects, nil
}

func instancesOf(projects []project) (instances []*instance.Instance) {
	for _, p := range projects {
		instances = append(instances, p.Instance)
	}
	return instances
}

// noteTraining records in a policy what it was made from.
func noteTraining(p *policy.Policy, instances []*instance.Instance) {
	values := map[string][]float64{}
	isCounted := map[string]bool{}
	for _, in := range instances {
		isCounted[in.Name] = true
		for name, value := range policy.Values(features.Of(in), 0) {
			values[name] = append(values[name], value)
		}
	}
	for name, all := range values {
		p.Trained[name] = policy.Range{Min: math.Floor(100*slices.Min(all)) / 100, Max: math.Ceil(100*slices.Max(all)) / 100}
	}
	p.Trained[policy.Budget] = policy.Range{Min: 1, Max: float64(slices.Max(p.Provenance.Budgets))}
	p.Provenance.Training = len(isCounted)
	p.Provenance.Data = tuner.Fingerprint(instances)
}
