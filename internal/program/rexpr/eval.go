package rexpr

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Eval returns a bool, a float64, a string, a []any of those, or nil for NA. A
// variable that is not given is NA.
func (e *Expr) Eval(variables map[string]any) any {
	switch {
	case e.name == "":
		return e.value
	case e.operands == nil:
		return variables[e.name]
	}
	values := make([]any, len(e.operands))
	for i, operand := range e.operands {
		values[i] = operand.Eval(variables)
	}
	a, b := values[0], values[len(values)-1]
	switch e.name {
	case "c":
		return flatten(values...)
	case "is.na":
		return a == nil
	case "%in%":
		return slices.ContainsFunc(flatten(b), func(member any) bool { return a == nil && member == nil || compare("==", a, member) == true })
	case "!":
		return compare("==", truthOf(a), false)
	case "&", "&&", "|", "||":
		return connect(e.name[0] == '|', truthOf(a), truthOf(b))
	case "==", "!=", "<", "<=", ">", ">=":
		return compare(e.name, a, b)
	case "as.character":
		if a == nil {
			return nil
		}
		return Text(a)
	}
	return calculate(e.name, flatten(values...))
}

// Holds tells whether the expression is true, and not false or NA.
func (e *Expr) Holds(variables map[string]any) bool { return truthOf(e.Eval(variables)) == true }

func flatten(values ...any) (flat []any) {
	for _, value := range values {
		if list, isList := value.([]any); isList {
			flat = append(flat, list...)
		} else {
			flat = append(flat, value)
		}
	}
	return flat
}

func truthOf(value any) any {
	if number := Number(value); !math.IsNaN(number) {
		return number != 0
	}
	return nil
}

// connect is "or" if decisive is true, and otherwise "and".
func connect(decisive bool, a, b any) any {
	switch {
	case a == decisive || b == decisive:
		return decisive
	case a == nil || b == nil:
		return nil
	}
	return !decisive
}

// compare turns a number into text if the other side is text, as R does.
func compare(operator string, a, b any) any {
	if a == nil || b == nil {
		return nil
	}
	order := cmp.Compare(Number(a), Number(b))
	_, textA := a.(string)
	if _, textB := b.(string); textA || textB {
		order = strings.Compare(Text(a), Text(b))
	}
	if operator == "!=" {
		return order != 0
	}
	return strings.Contains(operator, []string{"<", "=", ">"}[order+1])
}

var numeric = map[string]func(float64) float64{
	"as.numeric": func(x float64) float64 { return x }, "as.integer": math.Trunc, "trunc": math.Trunc, "round": math.RoundToEven,
	"floor": math.Floor, "ceiling": math.Ceil, "abs": math.Abs, "sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "log2": math.Log2, "log10": math.Log10,
}

const longestRange = 10_000

func calculate(operator string, values []any) any {
	numbers := []float64{math.NaN()}
	for i, value := range values {
		numbers = append(numbers[:i], Number(value))
	}
	a, b := numbers[0], numbers[len(numbers)-1]
	var result float64
	switch operator {
	case "+":
		result = a + b
	case "-":
		result = a - b
	case "*":
		result = a * b
	case "/":
		result = a / b
	case "^":
		result = math.Pow(a, b)
	case "%%":
		result = a - b*math.Floor(a/b)
	case "%/%":
		result = math.Floor(a / b)
	case "min":
		result = slices.Min(numbers)
	case "max":
		result = slices.Max(numbers)
	case ":":
		var list []any
		for x := min(a, b); x <= max(a, b) && len(list) < longestRange; x++ {
			list = append(list, x)
		}
		return list
	default:
		result = numeric[operator](a)
	}
	if math.IsNaN(result) {
		return nil
	}
	return result
}

// Number converts a value, and gives NaN for NA.
func Number(value any) float64 {
	switch value := value.(type) {
	case float64:
		return value
	case bool:
		if value {
			return 1
		}
		return 0
	case string:
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			return number
		}
	}
	return math.NaN()
}

// Text converts a value, without an exponent. NA gives "".
func Text(value any) string {
	switch value := value.(type) {
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case bool:
		return strings.ToUpper(strconv.FormatBool(value))
	case string:
		return value
	}
	return ""
}
