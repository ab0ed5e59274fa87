package scenario

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
)

var (
	pcsMembership = regexp.MustCompile(`^(\S+)\s+in\s*(?:\{(.*)\}|\s(\S+))$`)
	pcsOperator   = regexp.MustCompile(`==|!=|<=|>=|<|>|=`)
	mirrored      = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
)

// comparisonInR translates one comparison of a PCS rule.
func (s *Space) comparisonInR(term string) (string, error) {
	if match := pcsMembership.FindStringSubmatch(term); match != nil {
		return s.membershipInR(match[1], pcsValues(match[2]+match[3]))
	}
	var firstFault error
	// A value may hold an operator's sign, as <5 does, so each is tried.
	for _, span := range pcsOperator.FindAllStringIndex(term, -1) {
		operator := term[span[0]:span[1]]
		if operator == "=" {
			operator = "=="
		}
		source, err := s.sidesInR(pcsValue(term[:span[0]]), operator, pcsValue(term[span[1]:]))
		if err == nil {
			return source, nil
		}
		firstFault = cmp.Or(firstFault, err)
	}
	return "", cmp.Or(firstFault, fmt.Errorf("%q is no comparison", term))
}

func (s *Space) membershipInR(name string, values []string) (string, error) {
	p := s.byName[name]
	if p == nil {
		return "", fmt.Errorf("there is no parameter %s", name)
	}
	for _, value := range values {
		if !slices.Contains(p.Choices, value) && (p.Choices != nil || !isNumber(value)) {
			return "", fmt.Errorf("%s has no value %q", name, value)
		}
	}
	return p.isOneOf(values), nil
}

func (s *Space) sidesInR(left, operator, right string) (string, error) {
	p, other := s.byName[left], s.byName[right]
	switch {
	case p.hasChoice(right):
		return p.comparedWithChoice(operator, right)
	case other.hasChoice(left):
		return other.comparedWithChoice(mirrored[operator], left)
	case p.hasWords() && other != nil && other.Choices != nil:
		return p.comparedWith(operator, other)
	case p.hasWords():
		return "", fmt.Errorf("%s has no value %q", left, right)
	case other.hasWords():
		return "", fmt.Errorf("%s has no value %q", right, left)
	case p != nil && p.Choices != nil && operator == "==" && isNumber(right) && !p.hasNumber(right):
		return "", fmt.Errorf("%s has no value %q", left, right)
	}
	first, errFirst := s.calculationInR(left)
	second, errSecond := s.calculationInR(right)
	return first + " " + operator + " " + second, cmp.Or(errFirst, errSecond)
}

func isNumber(text string) bool { return !math.IsNaN(rexpr.Number(text)) }

func (p *parameter) hasChoice(value string) bool {
	return p != nil && slices.Contains(p.Choices, value)
}

func (p *parameter) hasNumber(value string) bool {
	return slices.ContainsFunc(p.Choices, func(choice string) bool { return rexpr.Number(choice) == rexpr.Number(value) })
}

// hasWords tells whether it has a choice that cannot be calculated with.
func (p *parameter) hasWords() bool {
	return p != nil && slices.ContainsFunc(p.Choices, func(choice string) bool { return !isNumber(choice) })
}

func (p *parameter) comparedWithChoice(operator, value string) (string, error) {
	isOrdering := operator != "==" && operator != "!="
	if isOrdering && !p.Ordered && p.hasWords() {
		return "", fmt.Errorf("%s is not ordinal, so it cannot be compared with %s", p.Name, operator)
	}
	rank := func(choice string) float64 { return float64(slices.Index(p.Choices, choice)) }
	if isOrdering && !p.hasWords() {
		rank = func(choice string) float64 { return rexpr.Number(choice) }
	}
	var chosen []string
	for _, choice := range p.Choices {
		if holds(operator, cmp.Compare(rank(choice), rank(value))) {
			chosen = append(chosen, choice)
		}
	}
	return p.isOneOf(chosen), nil
}

func holds(operator string, order int) bool {
	return map[string]bool{"==": order == 0, "!=": order != 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0}[operator]
}

// comparedWith compares two parameters with choices. An order holds between them only if the
// first one's choices include the other's.
func (p *parameter) comparedWith(operator string, other *parameter) (string, error) {
	if operator == "==" || operator == "!=" {
		return fmt.Sprintf("`%s` %s `%s`", p.Name, operator, other.Name), nil
	}
	var cases []string
	for _, value := range other.Choices {
		if !p.hasChoice(value) {
			return "", fmt.Errorf("%s has no value %q, so it cannot be compared with %s", p.Name, value, other.Name)
		}
		comparison, err := p.comparedWithChoice(operator, value)
		if err != nil {
			return "", err
		}
		cases = append(cases, other.isOneOf([]string{value})+" && "+comparison)
	}
	return strings.Join(cases, " || "), nil
}

// calculationToken is a number, a function with its bracket, or a sign.
var calculationToken = regexp.MustCompile(`^(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[a-z]\w*\s*\(|[-+*/^%(),\s])`)

// inR has the tokens that R spells otherwise.
var inR = map[string]string{"%": "%%", "ceil(": "ceiling("}

// calculationInR translates arithmetic on numbers and parameters.
func (s *Space) calculationInR(text string) (source string, _ error) {
	for rest := text; rest != ""; {
		p, token := s.parameterAtStart(rest), calculationToken.FindString(rest)
		switch {
		case p != nil && len(p.Name) >= len(token) && p.hasWords():
			return "", fmt.Errorf("%s has values that are no numbers, so it cannot be calculated with", p.Name)
		case p != nil && len(p.Name) >= len(token):
			source += "as.numeric(`" + p.Name + "`)"
			rest = rest[len(p.Name):]
		case token != "":
			source += cmp.Or(inR[token], token)
			rest = rest[len(token):]
		default:
			return "", fmt.Errorf("%q is no parameter, no number and no calculation", text)
		}
	}
	if _, err := rexpr.Parse(source); err != nil {
		return "", fmt.Errorf("%q cannot be calculated: %s", text, err.Error())
	}
	return source, nil
}

// parameterAtStart returns the one with the longest name that begins a text, since names may hold signs.
func (s *Space) parameterAtStart(text string) (found *parameter) {
	for _, p := range s.parameters {
		if strings.HasPrefix(text, p.Name) && (found == nil || len(p.Name) > len(found.Name)) {
			found = p
		}
	}
	return found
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
