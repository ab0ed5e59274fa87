package program

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// Source is a task with the means to run it. It implements target.Source.
type Source struct {
	*Task
	Execute Executor
	// Tuning tells this tuning from every other on its database.
	Tuning string
}

type program struct {
	Source
	setup  target.Setup
	traits search.Traits
	starts []space.Params
	// untuned is the user's default as a policy, and previous the study's current one. Either may be nil.
	untuned, previous *policy.Policy
	holder            *policy.Policy // the one of those that stays unless it is beaten

	fingerprint string
	ids         configurationIDs
	health      *health
	times       timeEvidence
	turns       turns
}

// Open implements target.Source.
func (source Source) Open(setup target.Setup) (target.Target, error) {
	p := &program{Source: source, setup: setup, starts: slices.Clone(source.Initial), fingerprint: source.Fingerprint()}
	p.health = newHealth(p.namesByKey(), p.isFunction, setup.Warn)
	if len(p.Initial) > 0 {
		p.untuned = p.single(p.Initial[0])
	} else if middle := p.middle(); middle != nil {
		p.starts = []space.Params{middle}
	} else {
		return nil, cmp.Or(p.Fault(), errors.New("every configuration that was drawn is forbidden"))
	}
	if p.canRun(setup.Previous) {
		p.previous = setup.Previous
		for _, class := range p.previous.Classes {
			p.starts = append(p.starts, class.Params)
		}
	}
	p.holder = cmp.Or(p.previous, p.untuned)
	p.traits = search.Traits{
		Instances: p.roles(p.holder != nil), Pace: search.Dear, Allowance: p.Allowance(), Deterministic: p.Deterministic,
		Relative: p.Bounds.Penalty == 0, NeedsProof: p.previous != nil, InstancesForProof: leastToValidate,
	}
	if p.Bounds.Capping {
		p.traits.Bound = p.Bounds.Max
	}
	for _, name := range p.FeatureNames() {
		p.traits.Features = append(p.traits.Features, search.Feature{Name: name})
	}
	return p, nil
}

// middle stands in for a missing default: the middle of every range with the first of every
// choice, or if that is forbidden a random configuration.
func (p *program) middle() space.Params {
	s := p.Space(1)
	if params, allowed := s.At(s.Middle()); allowed {
		return params
	}
	return s.Draw(rand.New(rand.NewPCG(p.setup.Seed, 0)))
}

// canRun tells whether the scenario still allows a policy's classes, and has its features.
func (p *program) canRun(earlier *policy.Policy) bool {
	if earlier == nil || !earlier.IsForProgram() {
		return false
	}
	lacksFeature := slices.ContainsFunc(earlier.Features, func(name string) bool { return !slices.Contains(p.FeatureNames(), name) })
	return !lacksFeature && !slices.ContainsFunc(earlier.Classes, func(c policy.Class) bool { return p.Check(c.Params) != nil })
}

func (p *program) Traits() search.Traits { return p.traits }

func (p *program) Space(int) space.Space {
	return space.Space{Dimensions: p.Dimensions(), Rules: p.Resolve}
}

func (p *program) Starts([]*search.Instance, int) []space.Params { return space.Distinct(p.starts) }

func (p *program) Variations(space.Params) []space.Params { return nil }

func (p *program) Adopt(params space.Params) space.Params { return params }

func (p *program) Informative(_ context.Context, instances []*search.Instance, _ int) ([]*search.Instance, error) {
	return instances, nil
}

func (p *program) Incumbents(budget int) []search.Choice {
	if p.holder == nil {
		return nil
	}
	return []search.Choice{p.choiceOf(p.holder, budget)}
}

func (p *program) choiceOf(chosen *policy.Policy, _ int) search.Choice {
	byClass := map[string]search.Algorithm{}
	for _, class := range chosen.Classes {
		byClass[class.Name] = p.Configure(class.Params)
	}
	return func(in *search.Instance) search.Algorithm {
		class, _ := chosen.Classify(in.Features) // the study has all its features
		return byClass[class.Name]
	}
}

func (p *program) Rivals() (rivals []target.Rival) {
	if p.untuned != nil {
		rivals = append(rivals, target.Rival{Method: policy.DefaultClass, Policy: p.untuned})
	}
	if p.previous != nil {
		rivals = append(rivals, target.Rival{Method: "previous", Policy: p.previous})
	}
	return rivals
}

func (p *program) Scales() []target.Scale {
	scale := target.Scale{Choice: p.choiceOf, GainInPercent: true}
	if p.Bounds.Penalty > 0 && (p.isFunction || p.times.costsAreTimes()) {
		scale.Reference = policy.TimeReference
		scale.Timeout = p.Bounds.Max
	}
	return []target.Scale{scale}
}

// ScoreRuns leaves it to the allowance, up to a number of seeds beyond which little is learned.
func (p *program) ScoreRuns(int, int) (rival, step int) {
	const mostSeeds = 20
	return mostSeeds * len(p.traits.Instances[search.Test]), 0
}
