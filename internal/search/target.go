package search

import (
	"context"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/proposer"
	"github.com/rcptune/rcptune/internal/search/selector"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Target is the thing being tuned.
type Target interface {
	Traits() Traits
	// Space returns the parameters that are searched at a budget.
	Space(budget int) space.Space
	// Configure returns the algorithm that a configuration stands for. Calls never overlap.
	Configure(params space.Params) history.Algorithm
	// BlockSize is the number of runs in a trial, once its cluster has had that many trials.
	BlockSize(budget, trials int) int
	// Starts returns at least one configuration to begin with on some instances, the
	// most promising first.
	Starts(instances []*history.Instance, budget int) []space.Params
	// Variations returns configurations near params that may suit other instances.
	Variations(params space.Params) []space.Params
	// Baseline returns the working policy that only the acceptance test can replace, or nil.
	Baseline(budget int) history.Choice
	// Scope returns how far a gain on some instances carries. Beyond it, the baseline stays.
	Scope(evidence []*history.Instance) selector.Conditions
	// Competitors returns other policies, which enter the final race as they are.
	Competitors(budget int) []history.Contender
	// Difficulties returns a rough cost for each instance, or nil. They make the values of trials on different blocks comparable.
	Difficulties(ctx context.Context, instances []*history.Instance, budget int) (map[*history.Instance]float64, error)
	// Adopt brings a stored configuration into today's space, or returns nil if it has no place there.
	Adopt(params space.Params) space.Params
	// Recall is told of each stored entry before the study goes on.
	Recall(history.Entry)
}

// Traits are the facts about a target that hold for a whole study.
type Traits struct {
	Instances Roles
	// Features are those that classes may be split by.
	Features []string
	// Steps has, for some of them, what their thresholds are multiples of.
	Steps map[string]float64
	// Default is the user's own configuration, or nil.
	Default      space.Params
	TuningBudget history.TuningBudget
	// Deterministic says that seeds make no difference.
	Deterministic bool
	// TakesNoSeed says that all runs on an instance compare, though they may be noisy.
	TakesNoSeed bool
	// IsMaximised says that the costs are the user's, negated. It decides nothing.
	IsMaximised bool
	// Bound, if positive, is the time at which any run stops. It allows capping.
	Bound float64
	// Workers, if set, make the study asynchronous. It needs blocks of single runs, and a tuning budget.
	Workers *history.Workers
	// Earlier, if set, returns the results from before the study that its caller has told it since the last call.
	Earlier func() []history.Entry
	// NewProposer makes the one that Auto stands for.
	NewProposer func(proposer.Setup) proposer.Proposer
	// Plainer, if set, returns a configuration without what must earn its place, such as an α that changes.
	Plainer func(space.Params) space.Params
	// Excess is how far one cost lies above another, as trials show it. It decides nothing.
	Excess func(cost, other float64) float64
}
