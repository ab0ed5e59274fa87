package scenario

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
)

var (
	pcsConnective = regexp.MustCompile(`&&|\|\|`)
	pcsComparison = regexp.MustCompile(`^([\s(]*)([^\s=!<>()]+)\s*(==|!=|<=|>=|<|>|=|\sin\b)\s*(\{[^{}]*\}|[^\s=!<>(){}]+)([\s)]*)$`)
)

// readPCSRule turns a condition or a forbidden combination into R, which the space evaluates.
func (s *Space) readPCSRule(place, line string) error {
	if inside, isForbidden := strings.CutPrefix(line, "{"); isForbidden {
		inside, isClosed := strings.CutSuffix(inside, "}")
		if !isClosed {
			return errPCSForm
		}
		e, err := s.pcsExpression(strings.ReplaceAll(inside, ",", "&&"))
		s.forbidden = append(s.forbidden, rule{e, place})
		return err
	}
	name, condition, _ := strings.Cut(line, "|")
	child := s.byName[strings.TrimSpace(name)]
	if child == nil {
		return fmt.Errorf("there is no parameter %s", strings.TrimSpace(name))
	}
	e, err := s.pcsExpression(condition)
	child.conditions = append(child.conditions, rule{e, place})
	return err
}

func (s *Space) pcsExpression(text string) (*rexpr.Expr, error) {
	connectives := append(pcsConnective.FindAllString(text, -1), "")
	source := ""
	for i, term := range pcsConnective.Split(text, -1) {
		match := pcsComparison.FindStringSubmatch(term)
		if match == nil {
			return nil, fmt.Errorf("%q is no comparison of a parameter with a value", strings.TrimSpace(term))
		}
		comparison, err := s.comparisonInR(match[2], strings.TrimSpace(match[3]), match[4])
		if err != nil {
			return nil, err
		}
		source += match[1] + comparison + match[5] + connectives[i]
	}
	e, err := rexpr.Parse(source)
	if err != nil {
		return nil, errors.New("its brackets do not match")
	}
	return e, nil
}

func (s *Space) comparisonInR(name, operator, operand string) (string, error) {
	p := s.byName[name]
	if p == nil {
		return "", fmt.Errorf("there is no parameter %s", name)
	}
	if operator == "=" {
		operator = "=="
	}
	if other := s.byName[operand]; other != nil && p.Choices == nil && other.Choices == nil {
		return fmt.Sprintf("`%s` %s `%s`", name, operator, operand), nil
	}
	values := pcsValues(strings.Trim(operand, "{}"))
	if operator != "in" && len(values) > 1 {
		return "", fmt.Errorf("%s: a list of values goes with in, and not with %s", name, operator)
	}
	for _, value := range values {
		if p.Choices != nil && !slices.Contains(p.Choices, value) || p.Choices == nil && math.IsNaN(rexpr.Number(value)) {
			return "", fmt.Errorf("%s has no value %q", name, value)
		}
	}
	switch {
	case operator == "in" || operator == "==":
		return p.isOneOf(values), nil
	case p.Choices == nil:
		return fmt.Sprintf("`%s` %s %s", name, operator, values[0]), nil
	case operator != "!=" && !p.Ordered:
		return "", fmt.Errorf("%s is not ordinal, so it cannot be compared with %s", name, operator)
	}
	return p.isOneOf(p.choicesWhere(operator, values[0])), nil
}

// choicesWhere compares the choices with one of them by their order.
func (p *parameter) choicesWhere(operator, value string) (choices []string) {
	at := slices.Index(p.Choices, value)
	for i, choice := range p.Choices {
		holds := map[string]bool{"!=": i != at, "<": i < at, "<=": i <= at, ">": i > at, ">=": i >= at}
		if holds[operator] {
			choices = append(choices, choice)
		}
	}
	return choices
}

// isOneOf writes the R expression that says so.
func (p *parameter) isOneOf(values []string) string {
	if values == nil {
		return "FALSE"
	}
	literals := slices.Clone(values)
	for i := 0; p.Choices != nil && i < len(values); i++ {
		literals[i] = strconv.Quote(values[i])
	}
	return fmt.Sprintf("`%s` %%in%% c(%s)", p.Name, strings.Join(literals, ", "))
}
