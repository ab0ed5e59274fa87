package search

import (
	"cmp"
	"context"
	"math"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Target is the thing being tuned.
type Target interface {
	Traits() Traits
	// Space returns the parameters that are searched at a budget.
	Space(budget int) space.Space
	// Configure returns the algorithm that a configuration stands for. Calls never overlap.
	Configure(params space.Params) Algorithm
	// Starts returns at least one configuration to begin with on some instances, the
	// most promising first.
	Starts(instances []*Instance, budget int) []space.Params
	// Incumbents returns what is in use at a budget. The first, if any, stays in use
	// wherever nothing is found better. The others compete with the search's own results.
	Incumbents(budget int) []Choice
	// Variations returns configurations near params that may suit other instances.
	Variations(params space.Params) []space.Params
	// Informative drops the instances that cannot tell configurations apart.
	Informative(ctx context.Context, instances []*Instance, budget int) ([]*Instance, error)
	// Adopt completes a configuration that an earlier release has stored.
	Adopt(params space.Params) space.Params
	// Recall is told of each stored entry before the study goes on.
	Recall(Entry)
}

// Traits are the facts about a target that hold for a whole study.
type Traits struct {
	Instances Roles
	// Features are those that classes may be split by, and NicheFeatures those that take
	// turns to halve the niches. Without any of those, a niche is split only on evidence.
	Features      []Feature
	NicheFeatures []string

	// HasBudgets says that a run's budget is the work that it may do. Otherwise it means nothing.
	HasBudgets bool
	Pace       Pace
	Allowance  Allowance
	// Deterministic says that seeds make no difference.
	Deterministic bool
	// Relative says that each instance has its own unit of cost, so that costs compare by ratio.
	Relative bool
	// Bound, if positive, lets the search stop a run early that cannot win. It is the cost at
	// which any run stops.
	Bound float64
	// NeedsProof keeps the incumbent unless the guard proves a gain. Otherwise, where it cannot
	// decide, the best measured configuration is returned.
	NeedsProof bool
	// InstancesForProof is about how many instances give the guard enough judges.
	InstancesForProof int
}

// Algorithm is a configured target. It must be comparable.
type Algorithm interface {
	// Params returns the configuration for the record, or nil if it has none.
	Params() space.Params
	// Key is equal for batches whose outcomes are, in any process.
	Key(batch Batch) string
	// Run returns an outcome for each run of the batch, which has at least one. Calls may be concurrent.
	Run(ctx context.Context, batch Batch) ([]Outcome, error)
}

// Choice gives an instance its algorithm, or nil to leave it out.
type Choice func(*Instance) Algorithm

// Always is the choice of one algorithm for all instances.
func Always(algorithm Algorithm) Choice { return func(*Instance) Algorithm { return algorithm } }

// Instance is what the search knows of a problem instance.
type Instance struct {
	Key      string // identifies its content
	Name     string
	Features map[string]float64
	Size     float64 // what the time of a run grows with
	// Kin, if set, groups it with others in a way that the features do not show. A class should serve each group in it.
	Kin string
}

// Batch asks for several runs.
type Batch struct {
	Budget int
	Seed   uint64
	Runs   []Run
	// Bound, if positive, is the cost at which a run is stopped early.
	Bound float64
	// Stored is set if the batch is a single run that the ledger will keep. It is closed once
	// a kill can no longer lose the run, or the run has been given up.
	Stored <-chan struct{}
}

// Run is an instance, and one of its random streams.
type Run struct {
	*Instance
	Replicate int
}

// Outcome is the result of a run, as it is stored.
type Outcome struct {
	Instance  string `json:"instance"` // a key
	Seed      uint64 `json:"seed"`     // as the target took it
	Replicate int    `json:"replicate,omitempty"`

	Cost float64 `json:"cost"` // lower is better
	// Failed says that the run gave no cost, which rules its configuration out.
	Failed bool `json:"failed,omitempty"`
	// Capped says that it was stopped early, and TimedOut that it used all the time that any run has.
	Capped   bool `json:"capped,omitempty"`
	TimedOut bool `json:"timed_out,omitempty"`

	Seconds float64 `json:"seconds,omitempty"`
	Work    int64   `json:"work,omitempty"` // the part of the budget that was used
	Detail
}

// Detail is what a target keeps of a run for its own use, and for people to read.
type Detail struct {
	Printed       *float64 `json:"printed,omitempty"` // the cost before any penalty
	Makespan      int      `json:"makespan,omitempty"`
	Configuration int      `json:"configuration,omitempty"`
	Wall          float64  `json:"wall,omitempty"`
	Failure       string   `json:"failure,omitempty"`
}

// Time is what a bound applies to: the time that the target has reported, or else its cost.
func (o Outcome) Time() float64 {
	if isReported := o.Seconds != o.Wall; isReported {
		return o.Seconds
	}
	return *cmp.Or(o.Printed, &o.Cost)
}

// Reason says why a run has failed.
func (o Outcome) Reason() string { return cmp.Or(o.Failure, "it gave an infinite cost") }

// cost is +Inf for a run that failed.
func (o Outcome) cost() float64 {
	if o.Failed {
		return math.Inf(1)
	}
	return o.Cost
}
