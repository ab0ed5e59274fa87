package instance

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/sheet"
	"github.com/rcptune/rcptune/internal/text"
)

// labels finds the activities of a task table by what its links call them.
type labels struct {
	// An entry is −1 where several activities share the key.
	byID, byName, byLikeness map[string]int
}

var pointZero = regexp.MustCompile(`^(\d+)\.0$`)

// likeness ignores letter case, and the ".0" that pandas adds in a column with gaps.
func likeness(label string) string { return pointZero.ReplaceAllString(strings.ToLower(label), "$1") }

func (l *labels) add(j int, id, name string) {
	if l.byID == nil {
		l.byID, l.byName, l.byLikeness = map[string]int{}, map[string]int{}, map[string]int{}
	}
	note := func(index map[string]int, key string) {
		if other, taken := index[key]; taken && other != j {
			index[key] = -1
		} else if key != "" {
			index[key] = j
		}
	}
	note(l.byID, id)
	note(l.byName, name)
	note(l.byLikeness, likeness(id))
	note(l.byLikeness, likeness(name))
}

func (l *labels) find(reference string) (j int, found bool) {
	if j, found = l.byID[reference]; !found {
		j, found = l.byName[text.FromCell(reference)]
	}
	if !found {
		j, found = l.byLikeness[likeness(text.FromCell(reference))]
	}
	return j, found
}

func (t *taskTable) link() error {
	for j, r := range t.rows {
		before, errBefore := t.references(r, t.Column("predecessors"))
		after, errAfter := t.references(r, t.Column("successors"))
		if err := cmp.Or(errBefore, errAfter); err != nil {
			return err
		}
		for _, i := range before {
			t.in.Activities[i].Successors = append(t.in.Activities[i].Successors, j)
		}
		t.in.Activities[j].Successors = append(t.in.Activities[j].Successors, after...)
	}
	return nil
}

var (
	// plainLink is a finish-to-start link that says so, and has no lag.
	plainLink   = regexp.MustCompile(`(?i)^(.+?)\s*[:(]?\s*FS\s*(?:[+-]\s*0\s*[a-z]*)?\)?$`)
	timeLagLink = regexp.MustCompile(`(?i)(^|[\d\s:(])(SS|FF|SF)\b|FS\s*[+-]|\w\s*[+]\s*\d`)
)

// references resolves a list of ids or names. Since names may hold any
// separator, text is split only as far as needed to find known ones.
func (t *taskTable) references(r sheet.Row, column int) ([]int, error) {
	var found []int
	var resolve func(list, separators string) error
	resolve = func(list, separators string) error {
		list = strings.TrimSpace(list)
		j, known := t.labels.find(list)
		plain, bare := plainLink.FindStringSubmatch(list), strings.Trim(list, `[](){}'"`)
		switch {
		case known && j < 0:
			return errorAt(r.Line, "several activities are named %q; give them an id column", list)
		case known:
			found = append(found, j)
			return nil
		case sheet.IsNothing(list):
			return nil
		case len(separators) > 1:
		case plain != nil && !timeLagLink.MatchString(plain[1]):
			return resolve(plain[1], separators)
		case timeLagLink.MatchString(list):
			return errorAt(r.Line, "%q: %s", list, timeLagCause)
		case bare != list: // an item of a list as Python prints it
			return resolve(bare, separators)
		case separators == "":
			j, err := t.byRowNumber(r, column, list)
			if j >= 0 {
				found = append(found, j)
			}
			return err
		}
		for part := range strings.SplitSeq(list, separators[:1]) {
			if err := resolve(part, separators[1:]); err != nil {
				return err
			}
		}
		return nil
	}
	err := resolve(r.Cell(column), "\n;|, ")
	return found, err
}

// byRowNumber takes a reference that is no label: 0 for none, or else, in a table
// without ids, the place of a task among the rows. It returns −1 for none.
func (t *taskTable) byRowNumber(r sheet.Row, column int, reference string) (int, error) {
	number, err := strconv.Atoi(likeness(reference))
	hasIndex, last := t.Column(sheet.IndexRole) >= 0 && t.Column("id") < 0, len(t.rows)-1
	switch {
	case err == nil && hasIndex:
		return -1, errorAt(r.Line, "%q may count from the index column or from the first task; head that column \"id\", or remove it", reference)
	case err == nil && number == 0:
		return -1, nil
	case err != nil || t.Column("id") >= 0 || number < 0 || number > len(t.rows) || t.hasNumericName():
		return -1, errorAt(r.Line, "%.80q refers to %.40q, which is no activity of the table", r.Cell(column), reference)
	case t.rows[last].Line-t.rows[0].Line != last:
		return -1, errorAt(r.Line, "%q is a row number, but other lines stand between the tasks; give them an id column", reference)
	}
	return number - 1, nil
}

func (t *taskTable) hasNumericName() bool {
	_, first := t.labels.find("1")
	_, second := t.labels.find("2")
	return first || second
}
