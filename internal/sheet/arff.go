package sheet

import (
	"regexp"
	"strings"
)

const arffQuoted = `'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`

var (
	arffStart     = regexp.MustCompile(`(?i)\A(?:\s*%.*\n)*\s*@(?:relation|attribute)\s`)
	arffAttribute = regexp.MustCompile(`(?i)^@attribute\s+(` + arffQuoted + `|\S+)`)
	arffValue     = regexp.MustCompile(`\s*(` + arffQuoted + `|[^,\t]*)[ ]*(?:[,\t]|$)`)
	arffEscape    = regexp.MustCompile(`\\(.)`)
)

// IsARFF tells whether a source is in Weka's format, as the tables of ASlib are.
func IsARFF(source string) bool { return arffStart.MatchString(source) }

// FromARFF returns the sheet of such a source, whose header is its attributes.
func FromARFF(source string, roleOf map[string]string) (*Sheet, error) {
	lines := strings.Split(source, "\n")
	var names []string
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if match := arffAttribute.FindStringSubmatch(line); match != nil {
			names = append(names, arffCell(match[1]))
		}
		if strings.HasPrefix(strings.ToLower(line), "@data") {
			s := &Sheet{Line: i + 1, Comma: ','}
			s.readHeader(strings.Join(names, ","), roleOf)
			return s, s.readARFFRows(lines[i+1:])
		}
	}
	return nil, &Error{len(lines), "the file is cut off before its @DATA"}
}

// readARFFRows turns each line into one of CSV, so that faults keep their numbers.
func (s *Sheet) readARFFRows(lines []string) error {
	var body strings.Builder
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "{") {
			return &Error{s.Line + i + 1, "sparse ARFF is not supported; write every value"}
		}
		var cells []string
		if !strings.HasPrefix(line, "%") {
			for _, match := range arffValue.FindAllStringSubmatch(line, -1) {
				cells = append(cells, arffCell(match[1]))
			}
		}
		body.WriteString(strings.Join(cells, ",") + "\n")
	}
	s.body = body.String()
	return nil
}

// arffCell returns a value as a quoted cell of CSV.
func arffCell(value string) string {
	if len(value) > 1 && strings.ContainsAny(value[:1], `'"`) {
		value = arffEscape.ReplaceAllString(value[1:len(value)-1], "$1")
	}
	return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
}
