package rexpr

import (
	"errors"
	"math"
	"slices"
)

type function struct {
	takesMany bool // and not exactly one argument
	apply     func(arguments []vector) (vector, error)
}

var functions = map[string]function{
	"c":   {true, combine},
	"min": {true, extreme(math.Min)}, "max": {true, extreme(math.Max)},
	"any": {true, quantifier("|")}, "all": {true, quantifier("&")},

	"is.na":        unary(isNA),
	"as.numeric":   unary(vector.parseNumbers),
	"as.integer":   unary(asInteger),
	"as.character": unary(func(v vector) (vector, error) { return v.as(character) }),

	"trunc": numeric(math.Trunc, double), "floor": numeric(math.Floor, double), "ceiling": numeric(math.Ceil, double),
	"round": numeric(math.RoundToEven, integer), "abs": numeric(math.Abs, integer),
	"sqrt": numeric(math.Sqrt, double), "exp": numeric(math.Exp, double),
	"log": numeric(math.Log, double), "log2": numeric(math.Log2, double), "log10": numeric(log10, double),
}

func unary(apply func(vector) (vector, error)) function {
	return function{false, func(arguments []vector) (vector, error) { return apply(arguments[0]) }}
}

// numeric makes a function whose result is of at least some kind.
func numeric(apply func(float64) float64, least kind) function {
	return unary(func(v vector) (vector, error) {
		if v.kind == character || len(v.elements) == 0 {
			return v, errText
		}
		return each(max(v.kind, least), v, func(e element) element { return element{number: apply(e.number), missing: e.missing} }), nil
	})
}

// log10 is exact at powers of ten, as R's is and Go's is not.
func log10(x float64) float64 {
	result := math.Log10(x)
	if whole := math.Round(result); math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole + 0
	}
	return result
}

func isNA(v vector) (vector, error) {
	return each(logical, v, func(e element) element { return truth(math.IsNaN(e.number)) }), nil
}

func asInteger(v vector) (vector, error) {
	v, err := v.parseNumbers()
	return each(integer, v, func(e element) element {
		if !(math.Abs(math.Trunc(e.number)) <= math.MaxInt32) {
			return na
		}
		return element{number: math.Trunc(e.number) + 0}
	}), err
}

func extreme(pick func(a, b float64) float64) func([]vector) (vector, error) {
	return func(arguments []vector) (vector, error) {
		all, err := combine(arguments)
		if err != nil || all.kind == character || len(all.elements) == 0 {
			return all, errors.New("min and max need numbers")
		}
		result := all.elements[0]
		for _, e := range all.elements {
			result.number = pick(result.number, e.number)
		}
		// Go lets an infinity win over NaN.
		if slices.ContainsFunc(all.elements, func(e element) bool { return math.IsNaN(e.number) }) {
			result = element{number: math.NaN(), missing: slices.ContainsFunc(all.elements, func(e element) bool { return e.missing })}
		}
		return scalar(max(all.kind, integer), result), nil
	}
}

func quantifier(operator string) func([]vector) (vector, error) {
	return func(arguments []vector) (vector, error) {
		all, err := combine(arguments)
		result := scalar(logical, truth(operator == "&"))
		for i := 0; i < len(all.elements) && err == nil; i++ {
			result, err = connect(operator, result, scalar(all.kind, all.elements[i]))
		}
		return result, err
	}
}
