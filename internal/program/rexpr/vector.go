package rexpr

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// kind is a vector's type. Where two meet, R converts to the later one.
type kind int

const (
	logical kind = iota
	integer
	double
	character
)

// vector is R's only value. NULL is an empty one.
type vector struct {
	kind     kind
	elements []element
}

type element struct {
	number  float64 // 0 or 1 if logical
	text    string
	missing bool // NA
}

var na = element{number: math.NaN(), missing: true}

func scalar(k kind, e element) vector { return vector{k, []element{e}} }

func truth(holds bool) element {
	if holds {
		return element{number: 1}
	}
	return element{}
}

// vectorOf takes a bool, a float64, a string, a []any of those, or nil for NA.
func vectorOf(value any) (vector, error) {
	switch value := value.(type) {
	case bool:
		return scalar(logical, truth(value)), nil
	case float64:
		return scalar(double, element{number: value}), nil
	case string:
		return scalar(character, element{text: value}), nil
	case []any:
		var parts []vector
		for _, part := range value {
			v, err := vectorOf(part)
			if err != nil {
				return v, err
			}
			parts = append(parts, v)
		}
		return combine(parts)
	}
	return scalar(logical, na), nil
}

// export is the reverse of vectorOf.
func (v vector) export() any {
	values := make([]any, len(v.elements))
	for i, e := range v.elements {
		switch {
		case e.missing:
		case v.kind == character:
			values[i] = e.text
		case v.kind == logical:
			values[i] = e.number != 0
		case !math.IsNaN(e.number):
			values[i] = e.number
		}
	}
	if len(values) == 1 {
		return values[0]
	}
	return values
}

// as converts a vector to a later kind.
func (v vector) as(k kind) (vector, error) {
	if k != character || v.kind == character {
		return vector{k, v.elements}, nil
	}
	texts := make([]element, len(v.elements))
	for i, e := range v.elements {
		switch {
		case e.missing:
			texts[i] = na
		case v.kind == logical:
			texts[i].text = Text(e.number != 0)
		case v.kind == integer:
			texts[i].text = strconv.Itoa(int(e.number))
		case math.IsNaN(e.number) || math.Abs(e.number) >= 1e15 && !math.IsInf(e.number, 0):
			return v, fmt.Errorf("how %g reads as text differs between versions of R", e.number)
		default:
			texts[i].text = spell(e.number)
		}
	}
	return vector{character, texts}, nil
}

// spell writes a number as R does: with 15 digits, and with an exponent if that is shorter.
func spell(number float64) string {
	if math.IsInf(number, 0) {
		return strings.TrimPrefix(fmt.Sprint(number), "+")
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'e', 14, 64), 64) // it is a number
	if rounded == 0 {
		return "0"
	}
	fixed := strconv.FormatFloat(rounded, 'f', -1, 64)
	if scientific := strconv.FormatFloat(rounded, 'e', -1, 64); len(scientific) < len(fixed) {
		return scientific
	}
	return fixed
}

// unusualNumber matches what R reads as a number and Go does not, or the other way round.
var unusualNumber = regexp.MustCompile(`(?i)^[-+]?(0x|[\d.]+(d|e[-+]?$))|_`)

// parseNumbers is as.numeric.
func (v vector) parseNumbers() (vector, error) {
	if v.kind != character {
		return vector{double, v.elements}, nil
	}
	numbers := make([]element, len(v.elements))
	for i, e := range v.elements {
		text := strings.TrimSpace(e.text)
		if unusualNumber.MatchString(text) && strings.ContainsAny(text[:1], "+-.0123456789") {
			return v, fmt.Errorf("%q is not a plain number", text)
		}
		numbers[i] = na
		if number, err := strconv.ParseFloat(text, 64); !e.missing && (err == nil || errors.Is(err, strconv.ErrRange)) {
			numbers[i] = element{number: number}
		}
	}
	return vector{double, numbers}, nil
}

// combine is c.
func combine(parts []vector) (whole vector, _ error) {
	for _, part := range parts {
		whole.kind = max(whole.kind, part.kind)
	}
	for _, part := range parts {
		converted, err := part.as(whole.kind)
		if err != nil {
			return whole, err
		}
		whole.elements = append(whole.elements, converted.elements...)
	}
	if len(whole.elements) > longestVector {
		return whole, errTooLong
	}
	return whole, nil
}

// Number converts a value that Eval has returned. What is no single number gives NaN.
func Number(value any) float64 {
	v, errValue := vectorOf(value)
	v, errNumber := v.parseNumbers()
	if errValue != nil || errNumber != nil || len(v.elements) != 1 {
		return math.NaN()
	}
	return v.elements[0].number
}

// Text converts a value that Eval has returned, without an exponent. What is no single value gives "".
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
