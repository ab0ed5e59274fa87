// Package sheet reads a table as a spreadsheet saves it: with any delimiter, perhaps a
// title above the header, and perhaps blank rows.
package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

// Sheet is a table whose header has been found.
type Sheet struct {
	Header []string
	Roles  []string // of each column; "" when its name is not known
	Line   int      // of the header
	Comma  rune
	body   string
}

// Error is a fault on a line.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("%d: %s", e.Line, e.Cause) }

// titleLines is how far down a header is looked for.
const titleLines = 30

// Find returns the sheet below the first line that fits as a header, or nil.
func Find(source string, roleOf map[string]string, fits func(*Sheet) bool) *Sheet {
	number, offset := 0, 0
	for line := range strings.Lines(source) {
		offset += len(line)
		number++
		if number > titleLines || len(line) > 1<<16 {
			break
		}
		if !strings.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		for _, comma := range ",;\t|" {
			s := &Sheet{Line: number, Comma: comma, body: source[offset:]}
			s.readHeader(line, roleOf)
			if fits(s) {
				return s
			}
		}
	}
	return nil
}

// Having fits a header that has a column of each group of roles.
func Having(groups ...[]string) func(*Sheet) bool {
	return func(s *Sheet) bool {
		return !slices.ContainsFunc(groups, func(group []string) bool { return s.Column(group...) < 0 })
	}
}

// IndexRole is that of a first column without a heading, as pandas and R write it.
const IndexRole = "index"

// readHeader also decides the roles that end in "?": the first such column takes one
// only if no other column has it.
func (s *Sheet) readHeader(line string, roleOf map[string]string) {
	cells, _ := s.reader(line).Read() // a line that is no CSV has no cells
	for _, cell := range cells {
		s.Header = append(s.Header, strings.TrimSpace(cell))
		s.Roles = append(s.Roles, roleOf[Key(cell)])
	}
	if len(s.Header) > 1 && (s.Header[0] == "" || s.Header[0] == "Unnamed: 0") {
		s.Roles[0] = IndexRole
	}
	for i, role := range s.Roles {
		if certain, doubtful := strings.CutSuffix(role, "?"); doubtful && s.Column(certain) < 0 {
			s.Roles[i] = certain
		} else if doubtful {
			s.Roles[i] = ""
		}
	}
}

// Key reduces "Duration (days)" to "duration".
func Key(heading string) string {
	heading = strings.ToLower(heading)
	if at := strings.IndexAny(heading, "(["); at >= 0 {
		heading = heading[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '#' {
			return r
		}
		return -1
	}, heading)
}

// Roles turns each role's list of keys into each key's role.
func Roles(keys map[string]string) map[string]string {
	roles := map[string]string{}
	for role, list := range keys {
		for key := range strings.FieldsSeq(list) {
			roles[key] = role
		}
	}
	return roles
}

// RemarkKeys are those of a column of remarks.
const RemarkKeys = "note notes comment comments description remark remarks"

// Column returns the first column that has one of the roles, or -1.
func (s *Sheet) Column(roles ...string) int {
	return slices.IndexFunc(s.Roles, func(role string) bool { return slices.Contains(roles, role) })
}

func (s *Sheet) reader(source string) *csv.Reader {
	r := csv.NewReader(strings.NewReader(source))
	r.Comma = s.Comma
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = s.Comma != '\t'
	return r
}

// Row holds trimmed cells.
type Row struct {
	Line  int
	cells []string
}

// Cell is empty past the row's end, and at -1.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// nothing lists what people and programs write in a cell that has no entry.
var nothing = []string{"", "-", "–", "—", "--", "none", "n/a", "na", "nan", "null", "nil", "∅"}

// IsNothing tells whether a cell has no entry.
func IsNothing(cell string) bool { return slices.Contains(nothing, strings.ToLower(cell)) }

// Each visits the rows that are not blank. Its own faults are of the type *Error.
func (s *Sheet) Each(visit func(Row) error) error {
	reader := s.reader(s.body)
	// A stray quote (a 3" pipe) is text, but an unclosed one would swallow rows.
	reader.LazyQuotes = true
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return &Error{s.Line, fmt.Sprint("not valid CSV: ", err)}
		}
		line, _ := reader.FieldPos(0)
		r := Row{s.Line + line, cells}
		runsToTheEnd := strings.HasSuffix(cells[len(cells)-1], "\n") && int(reader.InputOffset()) == len(s.body)
		if runsToTheEnd && !strings.HasSuffix(strings.TrimSpace(s.body), "\n\"") {
			return &Error{r.Line, "a quote is never closed"}
		}
		if err := s.trim(r); err != nil {
			return err
		}
		if strings.Join(cells, "") == "" || slices.Equal(cells, s.Header) {
			continue
		}
		if err := visit(r); err != nil {
			return err
		}
	}
}

func (s *Sheet) trim(r Row) error {
	for i, cell := range r.cells {
		r.cells[i] = strings.TrimSpace(cell)
		hasHeading := i < len(s.Header) && (s.Header[i] != "" || s.Roles[i] == IndexRole)
		if r.cells[i] != "" && !hasHeading {
			return &Error{r.Line, fmt.Sprintf("%.40q stands in column %d, which has no heading; quote cells that contain %q", r.cells[i], i+1, s.Comma)}
		}
	}
	return nil
}
