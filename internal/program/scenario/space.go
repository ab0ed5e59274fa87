package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/search/space"
)

// Space holds a program's parameters.
type Space struct {
	parameters []parameter
	order      []int // in which conditions can be evaluated
	forbidden  []rule
	source     []string // the lines that define it
}

type parameter struct {
	space.Dimension
	prefix string // irace's switch
	rule          // when it is active
}

// rule is an expression, or nil for none, and its file and line.
type rule struct {
	*rexpr.Expr
	place string
}

func (r rule) variables() []string {
	if r.Expr == nil {
		return nil
	}
	return r.Variables()
}

func (s *Space) find(name string) *parameter {
	if at := slices.IndexFunc(s.parameters, func(p parameter) bool { return p.Name == name }); at >= 0 {
		return &s.parameters[at]
	}
	return nil
}

// Dimensions returns the parameters as the search takes them.
func (s *Space) Dimensions() (dimensions space.Dimensions) {
	for _, p := range s.parameters {
		dimensions = append(dimensions, p.Dimension)
	}
	return dimensions
}

// Resolve drops the inactive parameters, and tells whether the rest is allowed.
func (s *Space) Resolve(params space.Params) (active space.Params, allowed bool) {
	active = make(space.Params, len(params))
	for _, i := range s.order {
		if p := &s.parameters[i]; params[p.Name] != nil && (p.Expr == nil || p.Holds(active)) {
			active[p.Name] = params[p.Name]
		}
	}
	return active, !slices.ContainsFunc(s.forbidden, func(r rule) bool { return r.Holds(active) })
}

// Check refuses a configuration that the space does not hold. Whatever passes can
// make only the arguments that the parameter file spells out, and numbers.
func (s *Space) Check(params space.Params) error {
	active, _ := s.Resolve(params)
	for _, p := range s.parameters {
		number, isNumber := active[p.Name].(float64)
		choice, isChoice := active[p.Name].(string)
		switch {
		case p.Expr != nil && !p.Holds(active):
		case active[p.Name] == nil:
			return fmt.Errorf("%s is active, and needs a value", p.Name)
		case p.Choices != nil && (!isChoice || !slices.Contains(p.Choices, choice)):
			return fmt.Errorf("%s is %q, and not one of %q", p.Name, rexpr.Text(active[p.Name]), p.Choices)
		case p.Choices == nil && (!isNumber || !(number >= p.Low && number <= p.High) || p.Integer && number != math.Trunc(number)):
			return fmt.Errorf("%s is %s, which is outside its domain from %g to %g", p.Name, rexpr.Text(active[p.Name]), p.Low, p.High)
		}
	}
	if at := slices.IndexFunc(s.forbidden, func(r rule) bool { return r.Holds(active) }); at >= 0 {
		return fmt.Errorf("the configuration is forbidden by %s", s.forbidden[at].place)
	}
	return nil
}

// Args joins each active parameter's switch and value, and splits that at spaces.
func (s *Space) Args(params space.Params) []string {
	active, _ := s.Resolve(params)
	args := []string{}
	for _, p := range s.parameters {
		if value, isActive := active[p.Name]; isActive {
			args = append(args, strings.Fields(p.prefix+rexpr.Text(value))...)
		}
	}
	return args
}
