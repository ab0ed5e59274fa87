package solver

import (
	"math"
	"slices"

	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// Weights make a learned rule: an activity's value is that of the pass's own
// rule, less the weighted sum of its terms. A missing term weighs nothing.
type Weights map[Term]float64

// Term is a property of an activity, in units of time, so that its weight
// carries over from one project to another. docs/concepts.md has the formulas.
type Term string

// The terms.
const (
	Bottleneck       Term = "bottleneck"        // its share of the scarcest resources
	MeanShare        Term = "mean_share"        // its mean share of all resources
	PeakShare        Term = "peak_share"        // its largest share of a resource
	Conflict         Term = "conflict"          // the share of activities that it cannot run beside
	Work             Term = "work"              // its duration times its bottleneck share
	Duration         Term = "duration"          // its duration
	Successors       Term = "successors"        // the number of its direct successors
	Followers        Term = "followers"         // the share of activities that follow it
	FollowerWork     Term = "follower_work"     // their work
	Pressure         Term = "pressure"          // its bottleneck share, times how far work outweighs the critical path
	UrgentBottleneck Term = "urgent_bottleneck" // its bottleneck share, times how early it must start
	UrgentDuration   Term = "urgent_duration"   // its duration, times the same
	Curvature        Term = "curvature"         // the square of how early it must start
	// Fit alone changes during a pass, and counts in parallel passes only.
	Fit Term = "fit" // how well its demands match what is free at the decision
)

// fixedTerms are known before a pass.
var fixedTerms = []Term{
	Bottleneck, MeanShare, PeakShare, Conflict, Work, Duration, Successors, Followers, FollowerWork,
	Pressure, UrgentBottleneck, UrgentDuration, Curvature,
}

// learnedRule is a set of weights applied to one rule and direction of a project.
type learnedRule struct {
	learnedKey
	priorities
	lead []int // of each activity: its weighted terms, rounded
}

type learnedKey struct {
	base      *priorities // nil for the rule ELITE
	weights   int         // as in Pass.Learned
	direction int
}

// learned returns a learned rule of the run's plan, and computes it if it is new.
func (b *builder) learned(key learnedKey) *learnedRule {
	for _, rule := range b.rules {
		if rule.learnedKey == key {
			return rule
		}
	}
	count := len(b.rules)
	if b.rules = slices.Grow(b.rules, 1)[:count+1]; b.rules[count] == nil {
		b.rules[count] = new(learnedRule)
	}
	rule, n := b.rules[count], len(b.original)
	rule.learnedKey, rule.lead, rule.values = key, kernel.Resize(rule.lead, n), kernel.Resize(rule.values, n)
	clear(rule.values)
	for t, term := range fixedTerms {
		if weight := b.weights[key.weights-1][term]; weight != 0 {
			for j, value := range b.terms()[key.direction][t] {
				rule.values[j] += float64(weight * value)
			}
		}
	}
	for j, sum := range rule.values {
		rule.lead[j] = int(math.Floor(min(max(sum, -maxLead), maxLead) + 0.5))
	}
	if key.base == nil {
		rule.centre()
		return rule
	}
	least := 0.0
	for j, value := range key.base.values {
		rule.values[j] = value - float64(rule.lead[j])
		least = min(least, rule.values[j])
	}
	raise(rule.values, -least)
	rule.deriveCosts(true)
	return rule
}

// maxLead keeps sums of leads and times within an integer.
const maxLead = 1 << 46

// centre makes the mean lead zero, or it would move the whole window.
func (r *learnedRule) centre() {
	sum := 0.0
	for _, value := range r.values {
		sum += value
	}
	for j, value := range r.values {
		r.lead[j] = int(math.Floor(min(max(value-sum/float64(len(r.values)), -maxLead), maxLead) + 0.5))
	}
}

// fitFor prepares the term Fit with a weight.
func (b *builder) fitFor(weight float64) kernel.Fit {
	if weight == 0 || len(b.capacities) == 0 {
		return kernel.Fit{}
	}
	b.factors = b.factors[:0]
	for k, capacity := range b.capacities {
		importance := (b.scarcity[k] + 1/float64(len(b.capacities))) / 2
		b.factors = append(b.factors, float32(ratio(weight*b.meanDuration*importance, float64(capacity*capacity))))
	}
	// The importances add up to at most 1. The rest of the offset covers rounding.
	return kernel.Fit{Factors: b.factors, Offset: float32(math.Ceil(math.Abs(weight)*b.meanDuration*1.001) + 1)}
}
