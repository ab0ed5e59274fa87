// Package policy maps a project's features and a budget to a sampling plan, and
// reads, writes and exports such maps. It needs no cgo.
package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/solver"
)

// Policy is a decision tree whose leaves name classes, each with a plan. Table gives
// the same as ordered rows, which is how it is shown and exported.
type Policy struct {
	Name  string `json:"name"`
	Space string `json:"space,omitempty"`
	// Features, in a policy for a program, are those that its tree splits on.
	Features []string `json:"features,omitempty"`
	Tree     *Node    `json:"tree"`
	Classes  []Class  `json:"classes"`
	// Trained gives, by feature, the range that the policy was tuned on.
	Trained    map[string]Range `json:"trained,omitempty"`
	Provenance *Provenance      `json:"provenance,omitempty"`
}

// Node is a leaf if Class is set. Otherwise a case goes to Low if its feature is
// at most Threshold, and to High if not.
type Node struct {
	Class     string  `json:"class,omitempty"`
	Feature   string  `json:"feature,omitempty"`
	Threshold float64 `json:"threshold,omitempty"`
	Low       *Node   `json:"low,omitempty"`
	High      *Node   `json:"high,omitempty"`
}

// Class is a kind of project and budget, and how to sample it.
type Class struct {
	Name string      `json:"name"`
	Plan solver.Plan `json:"plan,omitzero"`
	// Params are the tuner's parameters behind the plan. Re-tuning starts from them.
	Params map[string]any `json:"params,omitempty"`
	// Types, in a policy for a Python function, has LiteralType or FloatType for each of Params
	// that the function takes as neither text nor a whole number.
	Types map[string]string `json:"types,omitempty"`
	// Args, in a policy for a program, are the command-line arguments that Params make.
	Args []string `json:"args,omitzero"`
}

// ShippedPrefix begins the name of a class that a study has kept from the shipped policy.
const ShippedPrefix = "shipped-"

// IsShipped tells whether a study has kept the class from the shipped policy.
func (c Class) IsShipped() bool { return strings.HasPrefix(c.Name, ShippedPrefix) }

// Range is a closed interval.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// Budget is the name by which a tree splits on the budget.
const Budget = "budget"

// FeatureNames lists the project features that a tree can split on.
func FeatureNames() []string { return []string{"activities", "rs", "rf", "nc", "os", "resources"} }

// Value returns the feature with one of FeatureNames, or the budget.
func Value(name string, f features.Features, budget int) float64 {
	switch name {
	case "activities":
		return float64(f.Activities)
	case "resources":
		return float64(f.Resources)
	case "nc":
		return f.NC
	case "rf":
		return f.RF
	case "rs":
		return f.RS
	case "os":
		return f.OS
	}
	return float64(budget)
}

// Values returns all of FeatureNames, and the budget.
func Values(f features.Features, budget int) map[string]float64 {
	values := map[string]float64{Budget: float64(budget)}
	for _, name := range FeatureNames() {
		values[name] = Value(name, f, budget)
	}
	return values
}

// Match is the result of a lookup.
type Match struct {
	Class string      `json:"class"`
	Plan  solver.Plan `json:"plan"`
	// Outside describes each feature that lies outside the trained range. The
	// class is then a shipped one, or that of the nearest trained case.
	Outside []string `json:"outside,omitempty"`
}

// Lookup finds the class of a project and budget in a valid policy.
func (p *Policy) Lookup(f features.Features, budget int) Match {
	values := Values(f, budget)
	class, _ := p.Classify(values) // only a program's policy can need others, and it has no plans
	return Match{class.Name, class.Plan, p.outside(values)}
}

func (p *Policy) class(name string) *Class {
	if i := slices.IndexFunc(p.Classes, func(c Class) bool { return c.Name == name }); i >= 0 {
		return &p.Classes[i]
	}
	return nil
}

// Single returns the policy that uses one plan for everything.
func Single(name string, plan solver.Plan) *Policy {
	return &Policy{Name: name, Tree: &Node{Class: "all"}, Classes: []Class{{Name: "all", Plan: plan}}}
}

// Provenance says where a policy came from. It holds no time or machine, so the
// same study always gives the same file.
type Provenance struct {
	Data       string  `json:"data"` // a hash of the instances' contents
	Training   int     `json:"training_instances"`
	Validation int     `json:"validation_instances"`
	Test       int     `json:"test_instances"`
	Seed       uint64  `json:"seed"`
	Budgets    []int   `json:"budgets"`
	Width      int     `json:"width"`
	MaxClasses int     `json:"max_classes"`
	Start      string  `json:"start,omitempty"` // the name of the policy that the search began from
	Trials     int     `json:"trials"`
	Schedules  int64   `json:"schedules"`           // built by those trials; for a program, all its runs
	Reference  string  `json:"reference,omitempty"` // what the scores are percentages above, or TimeReference
	HeldOut    []Score `json:"held_out,omitempty"`
	Ablation   []Score `json:"ablation,omitempty"`

	// Sets has the rows of HeldOut for each set apart, if the test instances are of several.
	Sets []Score `json:"sets,omitempty"`
	// Decisions are those that the study made after its search, in order.
	Decisions []Decision `json:"decisions,omitempty"`

	Proposer string `json:"proposer,omitempty"` // unless it was the default
	// Converged says that the study ended because it had nothing left to find.
	Converged bool `json:"converged,omitempty"`
	// Set and Ranges are the restrictions that hold in every class.
	Set    map[string]string `json:"set,omitempty"`
	Ranges map[string]Range  `json:"ranges,omitempty"`
	// Unproved names the classes that a first tuning has returned, if their gain on the test instances is not significant.
	Unproved []string `json:"unproved,omitempty"`
	// Failures and Timeouts count a program's runs that gave no cost, and that used all their time.
	Failures int `json:"failures,omitempty"`
	Timeouts int `json:"timeouts,omitempty"`
}

// Score is a method's result on the test instances.
type Score struct {
	Budget    int      `json:"budget"`
	Method    string   `json:"method"`
	Instances int      `json:"instances"`
	Seeds     int      `json:"seeds"`
	Deviation Estimate `json:"deviation"`
	// Gain is paired, and positive where the tuned side is better: in HeldOut
	// the policy over this method, in Ablation this step over the one before.
	Gain *Estimate `json:"gain,omitempty"`
	// Rejected counts the instances on which a program gave no cost. For a program,
	// Deviation is the mean cost on the others.
	Rejected int `json:"rejected,omitempty"`
	// Difference is a program's gain in the unit of its cost, where Gain is in percent.
	Difference *Estimate `json:"difference,omitempty"`
	// If the cost is a running time, Speedup is this method's mean over the tuned policy's,
	// and Timeouts counts the runs that used all their time.
	Speedup  *Estimate `json:"speedup,omitempty"`
	Timeouts int       `json:"timeouts,omitempty"`
	// Change is, for a program, how far the tuned policy's mean cost lies above this method's, in percent of the latter.
	Change *Estimate `json:"change,omitempty"`
	// Set is that of the instances, in Provenance.Sets.
	Set string `json:"set,omitempty"`
}

// lead is the estimate by which the tuned policy is judged, and is positive where it is better.
func (s Score) lead() Estimate {
	if s.Change != nil {
		return Estimate{-s.Change.Mean, -s.Change.High, -s.Change.Low}
	}
	return *cmp.Or(s.Difference, s.Gain, new(Estimate))
}

// IsClearGain tells whether the tuned policy's mean cost is significantly below this method's.
func (s Score) IsClearGain() bool { return s.lead().Low > 0 }

// IsClearLoss tells whether it is significantly above.
func (s Score) IsClearLoss() bool { return s.lead().High < 0 }

// Decision is one choice of a study, with its reason and figures.
type Decision struct {
	// Stage is that of the runs behind it: race, classes (the table), guard (the acceptance test)
	// or reach (that test at another budget).
	Stage  string `json:"stage"`
	Budget int    `json:"budget"`
	Where  string `json:"where"` // the instances that it is about
	// Subject has been taken or not, in comparison with Rival.
	Subject string `json:"subject"`
	Rival   string `json:"rival,omitempty"`
	Taken   bool   `json:"taken"`
	Reason  string `json:"reason"`
	// Count is that of the runs in a race, and otherwise of the instances. The costs are means over those.
	Count     int     `json:"count"`
	Cost      float64 `json:"cost"`
	RivalCost float64 `json:"rival_cost"`
	// For a row of the table: of that many random halves of the instances, Agreeing choose its plan for most of its instances.
	Halves   int `json:"halves,omitempty"`
	Agreeing int `json:"agreeing,omitempty"`
	// Refused is the challenger, if the acceptance test has refused one with parameters of its own.
	Refused *Class `json:"refused,omitempty"`
}

// Estimate is a mean with its 95 % confidence interval.
type Estimate struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Restrictions writes fixed and bounded parameters as the flags --set and --range take them.
func Restrictions(set map[string]string, ranges map[string]Range) (words []string) {
	for _, name := range slices.Sorted(maps.Keys(set)) {
		words = append(words, "--set", name+"="+set[name])
	}
	for _, name := range slices.Sorted(maps.Keys(ranges)) {
		words = append(words, "--range", fmt.Sprintf("%s=%g:%g", name, ranges[name].Min, ranges[name].Max))
	}
	return words
}
