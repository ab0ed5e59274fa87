package instance

import (
	"errors"
	"iter"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/sheet"
)

// lines yields the trimmed lines that are not blank, with their numbers.
func lines(source string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(source) {
			number++
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

func isSeparator(r rune) bool { return r == ' ' || r == '\t' || r == ';' || r == '\f' || r == '\v' }

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

var (
	zeroFraction = regexp.MustCompile(`^(-?\d+)[.,](0|00|0000+)$`)
	thousands    = regexp.MustCompile(`^\d{1,3}([.,]\d{3})+$`)
)

// wholeNumber reads an integer, also as a spreadsheet pads it ("3.0", "3,00", "3E+00").
func wholeNumber(line int, field, what string) (int, error) {
	value, err := strconv.Atoi(field)
	switch {
	case err == nil:
		return value, nil
	case errors.Is(err, strconv.ErrRange):
		return 0, errorAt(line, "%s is past the limit of %d", what, maxValue)
	case thousands.MatchString(field):
		return 0, errorAt(line, "%s is %q, where the mark may mean thousands or decimals; write digits only", what, field)
	}
	if match := zeroFraction.FindStringSubmatch(field); match != nil {
		return wholeNumber(line, match[1], what)
	}
	if number, err := strconv.ParseFloat(field, 64); err == nil && strings.ContainsAny(field, "eE") && number == math.Trunc(number) && math.Abs(number) <= maxValue {
		return int(number), nil
	}
	return 0, errorAt(line, "%s must be a whole number, not %.40q", what, field)
}

func wholeNumbers(line int, text, what string) ([]int, error) {
	var values []int
	for field := range strings.FieldsFuncSeq(text, isSeparator) {
		if len(values) > maxActivities+maxResources {
			return nil, errorAt(line, "the line has more numbers than the limit of %d activities allows", maxActivities)
		}
		value, err := wholeNumber(line, field, what)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// shifted moves between our 0-based indexes and the files' 1-based numbers.
func shifted(values []int, by int) []int {
	var result []int
	for _, value := range values {
		result = append(result, value+by)
	}
	return result
}

func joinNumbers(values []int, separator string) string {
	fields := make([]string, len(values))
	for i, value := range values {
		fields[i] = strconv.Itoa(value)
	}
	return strings.Join(fields, separator)
}

// eachRow visits a sheet's rows, and gives its faults this package's type.
func eachRow(s *sheet.Sheet, visit func(sheet.Row) error) error {
	err := s.Each(visit)
	if fault, isOwn := errors.AsType[*sheet.Error](err); isOwn {
		return errorAt(fault.Line, "%s", fault.Cause)
	}
	return err
}
