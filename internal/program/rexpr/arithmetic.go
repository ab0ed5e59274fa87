package rexpr

import (
	"errors"
	"fmt"
	"math"
)

func calculate(operator string, a, b vector) (vector, error) {
	if a.kind == character || b.kind == character {
		return a, errText
	}
	k := max(a.kind, b.kind, integer)
	if operator == "/" || operator == "^" {
		k = double
	}
	return pairwise(k, a, b, func(x, y element) (element, error) {
		result, err := arithmetic(operator, x.number, y.number)
		isMissing := math.IsNaN(result) && (x.missing || y.missing)
		overflows := k == integer && !(math.Abs(result) <= math.MaxInt32)
		if isMissing || overflows {
			return na, err
		}
		if k == integer {
			result += 0 // whole numbers have no −0
		}
		return element{number: result}, err
	})
}

func arithmetic(operator string, x, y float64) (float64, error) {
	switch operator {
	case "+":
		return x + y, nil
	case "-":
		return x - y, nil
	case "*":
		return x * y, nil
	case "/":
		return x / y, nil
	case "^":
		return power(x, y)
	}
	quotient, remainder, err := divide(x, y)
	if operator == "%%" {
		return remainder, err
	}
	return quotient, err
}

func power(x, y float64) (float64, error) {
	if x < 0 && (math.IsInf(x, 0) || math.IsInf(y, 0)) {
		return 0, errors.New("a negative number and Inf have no power")
	}
	if x == 0 {
		x = 0 // R takes no notice of the sign of zero here
	}
	return math.Pow(x, y), nil
}

// divide corrects the rounded quotient by the exact remainder, so that 1 %/% 0.1 is 9.
func divide(x, y float64) (quotient, remainder float64, _ error) {
	const largestExact = 1 << 40
	switch {
	case y == 0 || math.IsNaN(x) || math.IsNaN(y):
		return x / y, math.NaN(), nil
	case math.IsInf(y, 0) || !(math.Abs(x/y) < largestExact):
		return 0, 0, fmt.Errorf("the whole quotient of %g and %g differs between versions of R", x, y)
	}
	quotient = math.Floor(x / y)
	remainder = math.FMA(-quotient, y, x)
	if remainder != 0 && (remainder < 0) != (y < 0) {
		return quotient - 1, remainder + y, nil
	}
	return quotient + 0, remainder + 0, nil
}
