package instance

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// dimension is an index set of the rcpsp model.
type dimension struct {
	size             int
	each, count, set string // what it has one of, and the model's names for its size and for it
}

func (d dimension) is(indexSet string) bool {
	return slices.Contains([]string{fmt.Sprint("1..", d.size), "1.." + d.count, d.set}, strings.Join(strings.Fields(indexSet), ""))
}

func (v dznValue) wrongShape(found string, dimensions []dimension) error {
	var wanted []string
	for _, d := range dimensions {
		wanted = append(wanted, fmt.Sprintf("1..%d, one for each %s", d.size, d.each))
	}
	return errorAt(v.line, "%s has the wrong shape, %s: its index sets must be %s", v.name, found, strings.Join(wanted, ", and then "))
}

var dznCoercion = regexp.MustCompile(`(?s)^\s*array\dd\s*\((.*?),?\s*$`)

// elements returns what stands between the brackets, and checks any index sets
// that array1d or array2d puts before them.
func (v dznValue) elements(dimensions ...dimension) (dznValue, error) {
	open, end := strings.IndexByte(v.text, '['), strings.LastIndexByte(v.text, ']')
	if open < 0 || end < open {
		return v, errorAt(v.line, "%s is not a complete array; is the file cut off?", v.name)
	}
	before, after := v.text[:open], strings.TrimSpace(v.text[end+1:])
	switch match := dznCoercion.FindStringSubmatch(before); {
	case match == nil && strings.TrimSpace(before)+after != "", match != nil && after != ")":
		return v, errorAt(v.line, "%s must be a plain array, or array1d or array2d of one", v.name)
	case match != nil && match[1] != "" && !slices.EqualFunc(dimensions, strings.Split(match[1], ","), dimension.is):
		return v, v.wrongShape(fmt.Sprintf("%.60q", match[1]), dimensions)
	}
	return dznValue{v.name, v.text[open+1 : end], v.line + strings.Count(before, "\n")}, nil
}

var dznPunctuation = strings.NewReplacer(",", " ", "|", " ", "{", " ", "}", " ")

func (v dznValue) numbers(dimensions ...dimension) ([]int, error) {
	v, err := v.elements(dimensions...)
	if err != nil {
		return nil, err
	}
	want := 1
	for _, d := range dimensions {
		want *= d.size
	}
	if strings.Contains(v.text, "|") && want > 0 {
		rows := strings.Split(strings.Trim(v.text, "| \t\n"), "|")
		for _, row := range rows {
			if got := len(strings.Fields(dznPunctuation.Replace(row))); len(dimensions) != 2 || len(rows) != dimensions[0].size || got != dimensions[1].size {
				return nil, v.wrongShape(fmt.Sprintf("%d rows, with a row of %d values", len(rows), got), dimensions)
			}
		}
	}
	s := numberStream{rest: dznPunctuation.Replace(v.text), line: v.line}
	values := s.list(want, "a value of "+v.name)
	if s.err == nil && s.field() != "" {
		return nil, errorAt(s.line, "%s has more than the %d values expected", v.name, want)
	}
	return values, s.err
}
