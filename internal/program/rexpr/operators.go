package rexpr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const longestVector = 1_000_000

var (
	errTooLong = fmt.Errorf("a vector is longer than %d", longestVector)
	errText    = errors.New("text cannot be calculated with; use as.numeric")
)

func isTrue(e element) bool { return e.number != 0 && !math.IsNaN(e.number) }

func each(k kind, v vector, convert func(element) element) vector {
	result := vector{k, make([]element, len(v.elements))}
	for i, e := range v.elements {
		result.elements[i] = convert(e)
	}
	return result
}

// pairwise repeats the shorter vector, as R does.
func pairwise(k kind, a, b vector, join func(x, y element) (element, error)) (vector, error) {
	result := vector{kind: k}
	if len(a.elements) == 0 || len(b.elements) == 0 {
		return result, nil
	}
	for i := range max(len(a.elements), len(b.elements)) {
		e, err := join(a.elements[i%len(a.elements)], b.elements[i%len(b.elements)])
		if err != nil {
			return result, err
		}
		result.elements = append(result.elements, e)
	}
	return result, nil
}

// negate applies !, - or + to one operand.
func negate(operator string, v vector) (vector, error) {
	switch {
	case v.kind == character || len(v.elements) == 0:
		return v, fmt.Errorf("%s needs a number or a truth value", operator)
	case operator == "!":
		return each(logical, v, func(e element) element {
			if math.IsNaN(e.number) {
				return na
			}
			return truth(e.number == 0)
		}), nil
	case operator == "-" && v.kind == double:
		return each(double, v, func(e element) element { return element{number: -e.number, missing: e.missing} }), nil
	}
	return calculate(operator, scalar(integer, element{}), v)
}

func operate(operator string, a, b vector) (vector, error) {
	switch operator {
	case "==", "!=", "<", "<=", ">", ">=":
		return compare(operator, a, b)
	case "&", "&&", "|", "||":
		return connect(operator, a, b)
	case "%in%":
		return match(a, b)
	case ":":
		r, err := newRange(a, b)
		if err != nil {
			return vector{}, err
		}
		return r.list()
	}
	return calculate(operator, a, b)
}

func connect(operator string, a, b vector) (vector, error) {
	if a.kind == character || b.kind == character {
		return a, errText
	}
	if len(operator) == 2 && (len(a.elements) != 1 || len(b.elements) != 1) {
		return a, fmt.Errorf("%s needs one value on each side", operator)
	}
	decisive := operator[0] == '|'
	decides := func(e element) bool { return !math.IsNaN(e.number) && isTrue(e) == decisive }
	return pairwise(logical, a, b, func(x, y element) (element, error) {
		switch {
		case decides(x) || decides(y):
			return truth(decisive), nil
		case math.IsNaN(x.number) || math.IsNaN(y.number):
			return na, nil
		}
		return truth(!decisive), nil
	})
}

// alike converts two vectors to one kind. So a number becomes text beside text.
func alike(a, b vector) (vector, vector, error) {
	k := max(a.kind, b.kind)
	a, errA := a.as(k)
	b, errB := b.as(k)
	return a, b, cmp.Or(errA, errB)
}

func compare(operator string, a, b vector) (vector, error) {
	a, b, err := alike(a, b)
	if err != nil {
		return a, err
	}
	needsOrder := operator != "==" && operator != "!="
	return pairwise(logical, a, b, func(x, y element) (element, error) {
		if math.IsNaN(x.number) || math.IsNaN(y.number) {
			return na, nil
		}
		if needsOrder && !sortsAlikeEverywhere(x.text, y.text) {
			return na, fmt.Errorf("the order of the texts %q and %q depends on the locale; for numbers, use as.numeric", x.text, y.text)
		}
		order := cmp.Or(cmp.Compare(x.number, y.number), strings.Compare(x.text, y.text))
		if operator == "!=" {
			return truth(order != 0), nil
		}
		return truth(strings.Contains(operator, "<=>"[order+1:order+2])), nil
	})
}

// sortsAlikeEverywhere tells whether two texts first differ in digits or small letters, if at all.
func sortsAlikeEverywhere(a, b string) bool {
	isPlain := func(c byte) bool { return c >= '0' && c <= '9' || c >= 'a' && c <= 'z' }
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return isPlain(a[i]) && isPlain(b[i])
		}
	}
	return true
}

func match(a, b vector) (vector, error) {
	a, b, err := alike(a, b)
	isNaN := func(e element) bool { return !e.missing && math.IsNaN(e.number) }
	if slices.ContainsFunc(a.elements, isNaN) {
		return a, errors.New("the left side of %in% is not a number")
	}
	return each(logical, a, func(x element) element {
		return truth(slices.ContainsFunc(b.elements, func(y element) bool { return x == y || x.missing && y.missing }))
	}), err
}

// wholeRange is from:to.
type wholeRange struct{ from, to int }

func newRange(from, to vector) (wholeRange, error) {
	isEnd := func(v vector) bool {
		if v.kind == character || len(v.elements) != 1 {
			return false
		}
		end := v.elements[0].number
		return end == math.Trunc(end) && math.Abs(end) <= math.MaxInt32
	}
	if !isEnd(from) || !isEnd(to) {
		return wholeRange{}, errors.New("each end of a range with : must be one whole number")
	}
	return wholeRange{int(from.elements[0].number), int(to.elements[0].number)}, nil
}

func (r wholeRange) has(x element, k kind) bool {
	if k == character {
		number, err := strconv.Atoi(x.text)
		return err == nil && strconv.Itoa(number) == x.text && r.has(element{number: float64(number)}, integer)
	}
	return x.number == math.Trunc(x.number) && x.number >= float64(min(r.from, r.to)) && x.number <= float64(max(r.from, r.to))
}

func (r wholeRange) list() (vector, error) {
	v := vector{kind: integer}
	step := cmp.Or(cmp.Compare(r.to, r.from), 1)
	if (r.to-r.from)*step >= longestVector {
		return v, errTooLong
	}
	for x := r.from; x != r.to+step; x += step {
		v.elements = append(v.elements, element{number: float64(x)})
	}
	return v, nil
}
