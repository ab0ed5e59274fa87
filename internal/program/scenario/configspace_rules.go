package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rcptune/rcptune/internal/program/rexpr"
)

// clause is one of ConfigSpace's conditions or forbidden clauses, or a part of one.
type clause struct {
	Type                string
	Child, Parent, Name string
	Value               yaml.Node
	Values              []yaml.Node
	Conditions, Clauses []clause
	// A relation compares two parameters. Before version 1 its operator was in Lambda.
	Left, Right, Lambda string
}

// configSpaceOperators are by the last word of a clause's type.
var configSpaceOperators = map[string]string{
	"EQ": "==", "EQUALS": "==", "NEQ": "!=", "LT": "<", "LESS": "<", "LE": "<=", "GT": ">", "GREATER": ">", "GE": ">=", "AND": "&&", "OR": "||",
}

func (s *Space) readConfigSpaceCondition(place string, node yaml.Node) error {
	c, e, err := s.readClause(node)
	if err != nil {
		return err
	}
	child := s.byName[c.Child]
	if child == nil {
		return fmt.Errorf("there is no parameter %s", c.Child)
	}
	child.conditions = append(child.conditions, rule{e, place})
	return nil
}

func (s *Space) readConfigSpaceForbidden(place string, node yaml.Node) error {
	_, e, err := s.readClause(node)
	s.forbidden = append(s.forbidden, rule{e, place})
	return err
}

func (s *Space) readClause(node yaml.Node) (c clause, _ *rexpr.Expr, _ error) {
	if err := node.Decode(&c); err != nil {
		return c, nil, err
	}
	source, err := s.clauseInR(c)
	if err != nil {
		return c, nil, err
	}
	s.source = append(s.source, c.Child+" "+source)
	e, err := rexpr.Parse(source)
	return c, e, err
}

func (s *Space) clauseInR(c clause) (string, error) {
	kind := cmp.Or(c.Lambda, c.Type[strings.LastIndex(c.Type, "_")+1:])
	operator, name := configSpaceOperators[kind], cmp.Or(c.Parent, c.Name, c.Left)
	switch {
	case kind == "AND" || kind == "OR":
		return s.joinedInR(append(c.Conditions, c.Clauses...), operator)
	case kind == "IN":
		return s.membershipInR(name, pythonTexts(c.Values))
	case operator == "":
		return "", fmt.Errorf("the type %q is not supported", c.Type)
	case s.byName[name] == nil:
		return "", fmt.Errorf("there is no parameter %s", name)
	}
	return s.sidesInR(name, operator, cmp.Or(c.Right, pythonText(c.Value)))
}

func (s *Space) joinedInR(parts []clause, connective string) (string, error) {
	if len(parts) == 0 {
		return "", errors.New("a conjunction is empty")
	}
	var sources []string
	for _, part := range parts {
		source, err := s.clauseInR(part)
		if err != nil {
			return "", err
		}
		sources = append(sources, "("+source+")")
	}
	return strings.Join(sources, " "+connective+" "), nil
}
