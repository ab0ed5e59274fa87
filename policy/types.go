package policy

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// The types of a Python function's parameters. A choice is stored as text whatever it stands for.
const (
	// LiteralType is that of a choice whose text is a Python literal, such as False, 2 or (64, 64).
	LiteralType = "literal"
	// FloatType is that of a real number, even a whole or an infinite one.
	FloatType = "float"
)

func plain(value any) string {
	if number, isNumber := value.(float64); isNumber {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}

// inPython writes a parameter's value. Its text is always quoted, so that none can run.
func inPython(value any, typeName string) string {
	quoted := strconv.QuoteToASCII(plain(value))
	_, isText := value.(string)
	switch {
	case typeName == FloatType:
		return "float(" + quoted + ")"
	case typeName == LiteralType:
		return "ast.literal_eval(" + quoted + ")"
	case isText:
		return quoted
	}
	return plain(value)
}

func (p *Policy) hasLiterals() bool {
	return slices.ContainsFunc(p.Classes, func(c Class) bool {
		return slices.Contains(slices.Collect(maps.Values(c.Types)), LiteralType)
	})
}
