package instance

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

// sheet is a table as a spreadsheet saves it: any delimiter, perhaps a title
// above the header, perhaps blank rows.
type sheet struct {
	header []string
	roles  []string // of each column; "" when its name is not known
	line   int      // of the header
	body   string
	comma  rune
}

// titleLines is how far down a header is looked for.
const titleLines = 30

// findSheet looks for a header that has a column of each group of roles.
func findSheet(source string, roleOf map[string]string, needed ...[]string) *sheet {
	number, offset := 0, 0
	for line := range strings.Lines(source) {
		offset += len(line)
		if number++; number > titleLines || len(line) > 1<<16 {
			break
		}
		if !strings.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		for _, comma := range ",;\t|" {
			s := &sheet{line: number, body: source[offset:], comma: comma}
			s.header, _ = s.reader(line).Read()
			for i, cell := range s.header {
				s.header[i] = strings.TrimSpace(cell)
				s.roles = append(s.roles, roleOf[columnKey(cell)])
			}
			s.settleRoles()
			if !slices.ContainsFunc(needed, func(group []string) bool { return s.column(group...) < 0 }) {
				return s
			}
		}
	}
	return nil
}

// indexRole is that of a first column without a heading, as pandas and R write it.
const indexRole = "index"

// settleRoles recognises an index column. It also decides the roles that end in
// "?": the first such column takes one only if no other column has it.
func (s *sheet) settleRoles() {
	if len(s.header) > 1 && (s.header[0] == "" || s.header[0] == "Unnamed: 0") {
		s.roles[0] = indexRole
	}
	for i, role := range s.roles {
		if certain, doubtful := strings.CutSuffix(role, "?"); doubtful && s.column(certain) < 0 {
			s.roles[i] = certain
		} else if doubtful {
			s.roles[i] = ""
		}
	}
}

// columnKey reduces "Duration (days)" to "duration".
func columnKey(name string) string {
	name = strings.ToLower(name)
	if at := strings.IndexAny(name, "(["); at >= 0 {
		name = name[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '#' {
			return r
		}
		return -1
	}, name)
}

func roleTable(names map[string]string) map[string]string {
	roles := map[string]string{}
	for role, list := range names {
		for name := range strings.FieldsSeq(list) {
			roles[name] = role
		}
	}
	return roles
}

// column returns the first column that has one of the roles, or -1.
func (s *sheet) column(roles ...string) int {
	return slices.IndexFunc(s.roles, func(role string) bool { return slices.Contains(roles, role) })
}

func (s *sheet) reader(source string) *csv.Reader {
	r := csv.NewReader(strings.NewReader(source))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = s.comma, -1, s.comma != '\t'
	return r
}

// row holds trimmed cells. Those past its end, or at -1, are empty.
type row struct {
	line  int
	cells []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// each visits the rows that are not blank.
func (s *sheet) each(visit func(row) error) error {
	reader := s.reader(s.body)
	// A stray quote (a 3" pipe) is text, but an unclosed one would swallow rows.
	reader.LazyQuotes = true
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return errorAt(s.line, "not valid CSV: %v", err)
		}
		line, _ := reader.FieldPos(0)
		r := row{s.line + line, cells}
		if last := cells[len(cells)-1]; strings.HasSuffix(last, "\n") && int(reader.InputOffset()) == len(s.body) &&
			!strings.HasSuffix(strings.TrimSpace(s.body), "\n\"") {
			return errorAt(r.line, "a quote is never closed")
		}
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
			if cells[i] != "" && (i >= len(s.header) || s.header[i] == "" && s.roles[i] != indexRole) {
				return errorAt(r.line, "%.40q stands in column %d, which has no heading; quote cells that contain %q", cells[i], i+1, s.comma)
			}
		}
		if strings.Join(cells, "") == "" || slices.Equal(cells, s.header) {
			continue
		}
		if err := visit(r); err != nil {
			return err
		}
	}
}
