// Package rexpr evaluates the R expressions of irace's files. Go's expression
// libraries do not fit: R has dots in names, NA in its logic, and compares text
// with numbers.
package rexpr

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Expr is a parsed expression. It has no loops and no side effects.
type Expr struct {
	name     string // of a variable, or with operands of a function or operator
	value    any    // of a literal
	operands []*Expr
}

var token = regexp.MustCompile(`^\s*(?:#.*|("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?L?|[\pL.][\pL\d._]*|%[^%\s]*%|&&|\|\||[<>=!]=|\S))`)

// precedence is R's. Negation with ! has 3, and a sign 9.
var precedence = map[string]int{
	"|": 1, "||": 1, "&": 2, "&&": 2, "==": 4, "!=": 4, "<": 4, "<=": 4, ">": 4, ">=": 4,
	"+": 5, "-": 5, "*": 6, "/": 6, "%in%": 7, "%%": 7, "%/%": 7, ":": 8, "^": 10,
}

const mostTokens = 5000

// Parse reads one expression, which may end in a comment.
func Parse(source string) (*Expr, error) {
	var p parser
	for match := token.FindStringSubmatch(source); match != nil; match = token.FindStringSubmatch(source) {
		if source = source[len(match[0]):]; match[1] != "" {
			p.tokens = append(p.tokens, match[1])
		}
	}
	if len(p.tokens) > mostTokens {
		return nil, errors.New("the expression is too long")
	}
	e := p.expression(0)
	if p.err == nil && len(p.tokens) > 0 {
		p.unexpected(p.tokens[0])
	}
	return e, p.err
}

type parser struct {
	tokens []string
	err    error
}

func (p *parser) unexpected(text string) {
	if p.tokens = nil; p.err == nil && text == "" {
		p.err = errors.New("the expression is cut off")
	} else if p.err == nil {
		p.err = fmt.Errorf("%q is R code that is not supported here", text)
	}
}

func (p *parser) next() (text string) {
	if len(p.tokens) > 0 {
		text, p.tokens = p.tokens[0], p.tokens[1:]
	}
	return text
}

func (p *parser) takes(text string) bool {
	return len(p.tokens) > 0 && p.tokens[0] == text && p.next() != ""
}

func (p *parser) close() {
	if !p.takes(")") {
		p.unexpected(p.next())
	}
}

func (p *parser) expression(above int) *Expr {
	left := p.operand()
	for len(p.tokens) > 0 && precedence[p.tokens[0]] > above {
		operator := p.next()
		level := precedence[operator]
		if operator == "^" {
			level-- // it groups from the right
		}
		left = &Expr{name: operator, operands: []*Expr{left, p.expression(level)}}
	}
	return left
}

var (
	constants = map[string]any{"TRUE": true, "FALSE": false, "T": true, "F": false, "NA": nil, "NULL": nil}
	name      = regexp.MustCompile(`^[\pL.]`)
	unescape  = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`, `\t`, "\t")
)

func (p *parser) operand() *Expr {
	text := p.next()
	constant, isConstant := constants[text]
	number, err := strconv.ParseFloat(strings.TrimSuffix(text, "L"), 64)
	switch {
	case isConstant:
		return &Expr{value: constant}
	case err == nil && strings.ContainsAny(text[:1], ".0123456789"):
		return &Expr{value: number}
	case len(text) > 1 && strings.ContainsAny(text[:1], `"'`):
		return &Expr{value: unescape.Replace(text[1 : len(text)-1])}
	case text == "!":
		return &Expr{name: text, operands: []*Expr{p.expression(3)}}
	case text == "-" || text == "+":
		return &Expr{name: text, operands: []*Expr{{value: 0.0}, p.expression(9)}}
	case text == "(":
		defer p.close()
		return p.expression(0)
	case name.MatchString(text) && !p.takes("("):
		return &Expr{name: text}
	case slices.Contains([]string{"c", "min", "max", "is.na", "as.character"}, text) || numeric[text] != nil:
		call := &Expr{name: text, operands: []*Expr{p.expression(0)}}
		for slices.Contains([]string{"c", "min", "max"}, text) && p.takes(",") {
			call.operands = append(call.operands, p.expression(0))
		}
		p.close()
		return call
	}
	p.unexpected(text)
	return new(Expr)
}

// Variables lists the names that the expression reads.
func (e *Expr) Variables() (names []string) {
	if e.name != "" && e.operands == nil {
		return []string{e.name}
	}
	for _, operand := range e.operands {
		names = append(names, operand.Variables()...)
	}
	return names
}
