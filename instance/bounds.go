package instance

import (
	"fmt"
	"path"
	"regexp"
	"strings"
)

// Bound is what is published about a project's optimal makespan. Zero means
// unknown.
type Bound struct{ Lower, Upper int }

// Optimum returns the optimal makespan, if the bounds prove one.
func (b Bound) Optimum() (makespan int, proven bool) {
	return b.Upper, b.Upper > 0 && b.Lower == b.Upper
}

// Bounds holds published bounds by instance name. The zero value is empty.
type Bounds struct{ byName map[string]Bound }

var psplibName = regexp.MustCompile(`^j(30|60|90|120)_(\d+_\d+)$`)

// boundKey makes "J30_1_1.SM" and "j301_1" the same.
func boundKey(name string) string {
	dir, base := path.Split(strings.ToLower(stem(strings.ReplaceAll(name, `\`, "/"))))
	return dir + psplibName.ReplaceAllString(base, "j$1$2")
}

// For returns the bounds of the named instance, trying the name with ever less
// of its folder.
func (b Bounds) For(name string) Bound {
	for key, more := boundKey(name), true; more; _, key, more = strings.Cut(key, "/") {
		if bound, ok := b.byName[key]; ok {
			return bound
		}
	}
	return Bound{}
}

// Len returns the number of instances that have a bound.
func (b Bounds) Len() int { return len(b.byName) }

// add keeps the tightest of what several files say.
func (b *Bounds) add(name string, bound Bound) {
	if b.byName == nil {
		b.byName = map[string]Bound{}
	}
	key := boundKey(name)
	known := b.byName[key]
	known.Lower = max(known.Lower, bound.Lower)
	if known.Upper == 0 || (bound.Upper > 0 && bound.Upper < known.Upper) {
		known.Upper = bound.Upper
	}
	b.byName[key] = known
}

var (
	psplibBoundsHeader = regexp.MustCompile(`(?im)^[ \t]*Par\w*[ \t;]+Inst\w*[ \t;]+(Makespan|UB)\b.*$`)
	psplibSet          = regexp.MustCompile(`(?i)\bj(30|60|90|120)`)
)

// readPSPLIBBounds reads an optimum (opt), best-known (hrs) or bounds (lb) file.
func readPSPLIBBounds(file, source string) (Bounds, error) {
	var bounds Bounds
	span := psplibBoundsHeader.FindStringIndex(source)
	preamble, header := source[:span[0]], strings.ToLower(source[span[0]:span[1]])
	first := strings.Count(preamble, "\n") + 1
	set := psplibSet.FindString(preamble + " " + path.Base(file))
	if set == "" {
		return bounds, errorAt(first, "neither the text nor the file name says which set (j30, j60, j90, j120) these bounds are for")
	}
	columns := 3
	if strings.Contains(header, "lb") {
		columns = 4
	}
	for number, line := range lines(source) {
		if number <= first || !startsWithDigit(line) {
			continue
		}
		fields := strings.FieldsFunc(line, isSeparator)
		if len(fields) < columns {
			return bounds, errorAt(number, "the row is cut off: %d numbers are expected", columns)
		}
		values, err := wholeNumbers(number, strings.Join(fields[:columns], " "), "each bound")
		if err != nil {
			return bounds, err
		}
		bound := Bound{Upper: values[2]}
		if columns == 4 {
			bound.Lower = values[3]
		} else if strings.Contains(header, "cpu") { // only the files of optima give run times
			bound.Lower = bound.Upper
		}
		bounds.add(fmt.Sprintf("%s%d_%d", set, values[0], values[1]), bound)
	}
	return bounds, nil
}

var boundRoles = roleTable(map[string]string{
	"instance": "instance name file problem",
	"lower":    "lb lower lowerbound",
	"upper":    "ub upper upperbound best bestknown bks",
	"optimum":  "opt optimum optimal",
})

func findBoundsTable(source string) *sheet {
	return findSheet(source, boundRoles, []string{"instance"}, []string{"lower", "upper", "optimum"})
}

func readBoundsTable(s *sheet) (Bounds, error) {
	var bounds Bounds
	err := s.each(func(r row) error {
		value := map[string]int{}
		for _, role := range []string{"lower", "upper", "optimum"} {
			cell := r.cell(s.column(role))
			if cell == "" || cell == "-" {
				continue
			}
			number, err := wholeNumber(r.line, cell, "the "+role+" value")
			if err != nil {
				return err
			}
			if number < 0 {
				return errorAt(r.line, "the %s value is negative", role)
			}
			value[role] = number
		}
		if value["upper"] > 0 && value["lower"] > value["upper"] {
			return errorAt(r.line, "the lower bound %d is above the upper bound %d", value["lower"], value["upper"])
		}
		name := r.cell(s.column("instance"))
		bounds.add(name, Bound{value["lower"], value["upper"]})
		bounds.add(name, Bound{value["optimum"], value["optimum"]})
		return nil
	})
	return bounds, err
}
