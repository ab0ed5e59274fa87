package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
)

// readPCSRule turns a condition or a forbidden combination into R, which the space evaluates.
func (s *Space) readPCSRule(place, line string) error {
	if inside, isForbidden := strings.CutPrefix(line, "{"); isForbidden {
		inside, isClosed := strings.CutSuffix(inside, "}")
		if !isClosed {
			return errPCSForm
		}
		e, err := s.pcsExpression(commasAsAnd(inside))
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

var commaOrGroup = regexp.MustCompile(`"[^"]*"|\{[^{}]*\}|\w\([^()]*\)|,`)

// commasAsAnd rewrites the old form {a=1, b=2}, and leaves the commas of lists and calls alone.
func commasAsAnd(clause string) string {
	return commaOrGroup.ReplaceAllStringFunc(clause, func(found string) string {
		if found == "," {
			return "&&"
		}
		return found
	})
}

var pcsConnective = regexp.MustCompile(`&&|\|\|`)

func (s *Space) pcsExpression(text string) (*rexpr.Expr, error) {
	connectives := append(pcsConnective.FindAllString(text, -1), "")
	source := ""
	for i, term := range pcsConnective.Split(text, -1) {
		opening, inner, closing := withoutBrackets(term)
		comparison, err := s.comparisonInR(inner)
		if err != nil {
			return nil, err
		}
		source += opening + "(" + comparison + ")" + closing + connectives[i]
	}
	e, err := rexpr.Parse(source)
	if err != nil {
		return nil, errors.New("its brackets do not match")
	}
	return e, nil
}

// withoutBrackets takes off those that group comparisons, and keeps those of a calculation.
func withoutBrackets(term string) (opening, inner, closing string) {
	for {
		term = strings.TrimSpace(term)
		unclosed := strings.Count(term, "(") - strings.Count(term, ")")
		switch {
		case unclosed > 0 && strings.HasPrefix(term, "("):
			opening += "("
			term = term[1:]
		case unclosed < 0 && strings.HasSuffix(term, ")"):
			closing += ")"
			term = term[:len(term)-1]
		case isEnclosed(term):
			term = term[1 : len(term)-1]
		default:
			return opening, term, closing
		}
	}
}

// isEnclosed tells whether a text begins with a bracket that its last character closes.
func isEnclosed(text string) bool {
	depth := 0
	for i, c := range text {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i > 0 && i == len(text)-1
		}
	}
	return false
}
