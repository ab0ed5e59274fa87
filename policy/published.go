package policy

import (
	"fmt"
	"math"

	"github.com/rcptune/rcptune/solver"
)

// Methods lists the names that Published knows.
func Methods() []string {
	return []string{"ras", "brs-c", "brs-avt", "nbrs", "rbrs", "mrbrs", "asp", "tormos-lova", "compound", "cbr"}
}

// Published returns a method from the literature. The six weightings run forward
// serial LST with α = 1, ε = 1 and δ = 10. "cbr" is Schirmer's kind of table, as rcptune has
// learned it in the space classic, and not his own cases.
func Published(name string) (*Policy, error) {
	switch name {
	case "ras", "brs-c", "brs-avt", "nbrs":
		return cycle(name, solver.Pass{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.LST, Weighting: solver.Weighting(name)}), nil
	case "rbrs":
		return cycle(name, rbrs(solver.Forward, solver.Serial, solver.LST)), nil
	case "mrbrs":
		return cycle(name, solver.Pass{Scheme: solver.Serial, Direction: solver.Forward, Rule: solver.LST, Weighting: solver.MRBRS, Delta: 10}), nil
	case "asp":
		return ASP(), nil
	case "cbr":
		return Shipped("classic")
	case "compound":
		return Compound(), nil
	case "tormos-lova":
		pass := rbrs(solver.Backward, solver.Parallel, solver.LFT)
		pass.Justify = 2
		return cycle(name, pass), nil
	}
	return nil, fmt.Errorf("unknown method %q: choose one of %v", name, Methods())
}

func rbrs(direction solver.Direction, scheme solver.Scheme, rule solver.Rule) solver.Pass {
	return solver.Pass{Scheme: scheme, Direction: direction, Rule: rule, Weighting: solver.RBRS, Epsilon: 1}
}

func cycle(name string, passes ...solver.Pass) *Policy {
	return Single(name, solver.Plan{Passes: passes, Alpha: solver.Constant(1)})
}

// ASP returns Kolisch and Drexl's adaptive search procedure.
func ASP() *Policy {
	p := &Policy{Name: "asp"}
	leaf := func(name string, pass solver.Pass, alpha float64) *Node {
		p.Classes = append(p.Classes, Class{Name: name, Plan: solver.Plan{Passes: []solver.Pass{pass}, Alpha: solver.Constant(alpha)}})
		return &Node{Class: name}
	}
	split := func(feature string, threshold float64, low, high *Node) *Node {
		return &Node{Feature: feature, Threshold: threshold, Low: low, High: high}
	}
	wcs, lft := rbrs(solver.Forward, solver.Parallel, solver.WCS), rbrs(solver.Forward, solver.Serial, solver.LFT)
	p.Tree = split(Budget, 1, leaf("single", wcs, math.Inf(1)),
		split(Budget, 5, leaf("few", wcs, 3),
			split(Budget, 10, leaf("several", wcs, 2),
				// Between PSPLIB's nominal levels 0.75 and 1, whose measured values scatter.
				split("rf", 0.875, leaf("low-rf", lft, 1), leaf("high-rf", wcs, 1)))))
	return p
}

// Compound returns Tsarkov's cycle of ten passes.
func Compound() *Policy {
	const fw, bw, serial, parallel = solver.Forward, solver.Backward, solver.Serial, solver.Parallel
	return cycle("compound",
		rbrs(fw, parallel, solver.LFT), rbrs(fw, serial, solver.LFT), rbrs(bw, parallel, solver.SLK),
		rbrs(fw, parallel, solver.MTS), rbrs(fw, parallel, solver.SLK), rbrs(fw, serial, solver.LFT),
		rbrs(fw, parallel, solver.LST), rbrs(bw, parallel, solver.SLK), rbrs(fw, parallel, solver.MTS),
		rbrs(fw, parallel, solver.LST))
}
