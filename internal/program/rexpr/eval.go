package rexpr

import (
	"errors"
	"fmt"
	"math"
)

// predefined are R's variables. A parameter may take their names: T is a common temperature.
var predefined = map[string]any{"T": true, "F": false, "pi": math.Pi}

// IsPredefined tells whether a variable has a value even if none is given.
func IsPredefined(name string) bool { return predefined[name] != nil }

// Lookup returns a variable's value, which is nil for NA, and whether there is such a variable.
type Lookup func(name string) (value any, found bool)

// In looks variables up in a map.
func In(variables map[string]any) Lookup {
	return func(name string) (any, bool) {
		value, found := variables[name]
		return value, found
	}
}

// Eval returns a bool, a float64, a string, nil for NA, or a []any of those if there is
// not exactly one. It fails wherever it might not agree with R.
func (e *Expr) Eval(lookUp Lookup) (any, error) {
	v, err := e.eval(lookUp)
	return v.export(), err
}

// Holds tells whether a condition is true, and not false or NA.
func (e *Expr) Holds(lookUp Lookup) (bool, error) {
	v, err := e.eval(lookUp)
	switch {
	case err != nil:
		return false, err
	case len(v.elements) != 1:
		return false, fmt.Errorf("the condition has %d values, and not one; to test for one of several, use %%in%%", len(v.elements))
	case v.kind == character:
		return false, errors.New("the condition is text, and neither true nor false")
	}
	return isTrue(v.elements[0]), nil
}

func (e *Expr) eval(lookUp Lookup) (vector, error) {
	switch {
	case e.name == "":
		return e.constant, nil
	case e.isVariable():
		value, found := lookUp(e.name)
		if !found && !IsPredefined(e.name) {
			return vector{}, fmt.Errorf("%s is not defined; text needs quotes", e.name)
		} else if !found {
			value = predefined[e.name]
		}
		return vectorOf(value)
	case e.name == "%in%" && e.operands[1].name == ":":
		return e.evalInRange(lookUp)
	}
	operands, err := evalAll(lookUp, e.operands...)
	if err != nil {
		return vector{}, err
	}
	if function, isFunction := functions[e.name]; isFunction {
		return function.apply(operands)
	}
	if len(operands) == 1 {
		return negate(e.name, operands[0])
	}
	return operate(e.name, operands[0], operands[1])
}

func evalAll(lookUp Lookup, expressions ...*Expr) (values []vector, _ error) {
	for _, e := range expressions {
		v, err := e.eval(lookUp)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

// evalInRange works out x %in% a:b without listing the range, which may be long.
func (e *Expr) evalInRange(lookUp Lookup) (vector, error) {
	ends := e.operands[1].operands
	values, err := evalAll(lookUp, e.operands[0], ends[0], ends[1])
	if err != nil {
		return vector{}, err
	}
	r, err := newRange(values[1], values[2])
	if err != nil {
		return vector{}, err
	}
	return each(logical, values[0], func(x element) element { return truth(r.has(x, values[0].kind)) }), nil
}
