package scenario

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/search/space"
)

const quoted = `"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`

var (
	parameterLine = regexp.MustCompile(`^([\w.]+)\s+(` + quoted + `)\s*([a-z](?:\s*,\s*log)?)\s*\(((?:` + quoted + `|[^)"'])*)\)\s*(?:\|(.*))?$`)
	domainValue   = regexp.MustCompile(`^\s*(` + quoted + `|[^,]*?)\s*(,|$)`)
	digitsLine    = regexp.MustCompile(`^digits\s*=\s*(\d+)$`)
)

func unquote(value string) string {
	if e, err := rexpr.Parse(value); err == nil && strings.ContainsAny(value[:1], `"'`) {
		return rexpr.Text(e.Eval(nil))
	}
	return value
}

func readSpace(file, forbiddenFile string, digits int) (s Space, _ error) {
	section := ""
	read := func(path string) error {
		return eachLine(path, func(number int, line string) (err error) {
			s.source = append(s.source, strings.Join(strings.Fields(line), " "))
			switch match := digitsLine.FindStringSubmatch(line); {
			case line == "[forbidden]" || line == "[global]":
				section = line
			case section == "[forbidden]":
				e, err := rexpr.Parse(line)
				s.forbidden = append(s.forbidden, rule{e, fmt.Sprintf("%s:%d", path, number)})
				return err
			case section == "[global]" && match != nil:
				digits, err = strconv.Atoi(match[1])
			case section == "[global]":
				err = errors.New("[global] takes only digits = N")
			default:
				err = s.add(line, fmt.Sprintf("%s:%d", path, number))
			}
			return err
		})
	}
	err := read(file)
	if section = "[forbidden]"; err == nil && forbiddenFile != "" {
		err = read(forbiddenFile)
	}
	switch {
	case err != nil:
		return s, err
	case len(s.parameters) == 0:
		return s, fmt.Errorf("%s: there is no parameter in it", file)
	case digits < 1 || digits > 15:
		return s, fmt.Errorf("%s: digits must be from 1 to 15, not %d", file, digits)
	}
	for i := range s.parameters {
		s.parameters[i].Decimals = digits
	}
	return s, s.sort()
}

func (s *Space) add(line, place string) (err error) {
	match := parameterLine.FindStringSubmatch(line)
	if match == nil {
		return errors.New(`a parameter is written as: name "switch" type (domain) | condition`)
	}
	kind, _, log := strings.Cut(match[3], ",")
	kind = strings.TrimSpace(kind)
	p := parameter{Dimension: space.Dimension{Name: match[1], Log: log, Integer: kind == "i", Ordered: kind == "o"}, prefix: unquote(match[2]), rule: rule{place: place}}
	var values []string
	for rest, more := match[4], true; more; {
		value := domainValue.FindStringSubmatch(rest)
		values, rest, more = append(values, value[1]), rest[len(value[0]):], value[2] == ","
	}
	switch {
	case s.find(p.Name) != nil:
		err = errors.New("it is defined twice")
	case kind == "i" || kind == "r":
		err = p.bound(values)
	case kind != "c" && kind != "o" || log:
		err = fmt.Errorf("its type is %s, and not c, o, i, r, i,log or r,log", match[3])
	default:
		for _, value := range values {
			if value == "" || slices.Contains(p.Choices, unquote(value)) {
				return fmt.Errorf("%s: a value is missing or repeated", p.Name)
			}
			p.Choices = append(p.Choices, unquote(value))
		}
	}
	if err == nil && strings.HasSuffix(line, "|") {
		err = errors.New("its condition is missing")
	} else if err == nil && match[5] != "" {
		p.Expr, err = rexpr.Parse(match[5])
	}
	if s.parameters = append(s.parameters, p); err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	return nil
}

func (p *parameter) bound(values []string) error {
	p.Low, p.High = rexpr.Number(values[0]), rexpr.Number(values[len(values)-1])
	switch {
	case math.IsNaN(p.Low + p.High):
		return errors.New("its bounds must be numbers; a range that depends on other parameters is not supported")
	case len(values) != 2 || p.Low > p.High || math.IsInf(p.High-p.Low, 0):
		return errors.New("its domain must be (lowest, highest)")
	case p.Log && p.Low <= 0:
		return errors.New("a logarithmic scale needs positive bounds")
	case p.Integer && (p.Low != math.Trunc(p.Low) || p.High != math.Trunc(p.High)):
		return errors.New("its bounds must be whole numbers")
	}
	return nil
}

// sort orders the parameters so that each comes after those in its condition.
func (s *Space) sort() error {
	rules := slices.Clone(s.forbidden)
	for _, p := range s.parameters {
		rules = append(rules, p.rule)
	}
	for _, r := range rules {
		for _, name := range r.variables() {
			if s.find(name) == nil {
				return fmt.Errorf("%s: there is no parameter %s; text needs quotes", r.place, name)
			}
		}
	}
	placed := map[string]bool{}
	for range s.parameters {
		next := slices.IndexFunc(s.parameters, func(p parameter) bool {
			return !placed[p.Name] && !slices.ContainsFunc(p.variables(), func(name string) bool { return !placed[name] })
		})
		if next < 0 {
			p := s.parameters[slices.IndexFunc(s.parameters, func(p parameter) bool { return !placed[p.Name] })]
			return fmt.Errorf("%s: %s: the conditions form a cycle", p.place, p.Name)
		}
		s.order, placed[s.parameters[next].Name] = append(s.order, next), true
	}
	return nil
}

var tableCell = regexp.MustCompile(quoted + `|\S+`)

func (s *Space) readConfigurations(file string) (list []space.Params, _ error) {
	var header []string
	err := eachLine(file, func(_ int, line string) error {
		cells := tableCell.FindAllString(line, -1)
		switch {
		case header == nil:
			header = cells
			return nil
		case len(cells) == len(header)+1:
			cells = cells[1:] // R writes row names
		case len(cells) != len(header):
			return fmt.Errorf("%d values for %d columns", len(cells), len(header))
		}
		params := space.Params{}
		for i, cell := range cells {
			p := s.find(unquote(header[i]))
			switch {
			case p == nil:
				return fmt.Errorf("there is no parameter %s", header[i])
			case cell == "NA" || cell == "<NA>":
			case p.Choices != nil:
				params[p.Name] = unquote(cell)
			default:
				params[p.Name] = rexpr.Number(unquote(cell))
			}
		}
		// A parameter with one value needs no column.
		for _, p := range s.parameters {
			if _, given := params[p.Name]; !given && len(p.Choices) == 1 {
				params[p.Name] = p.Choices[0]
			}
		}
		params, _ = s.Resolve(params)
		list = append(list, params)
		return s.Check(params)
	})
	return list, err
}
