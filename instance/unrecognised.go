package instance

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/sheet"
)

// unrecognised says what a file is, that is neither a project nor bounds. Such a
// file is a stray in a folder, and an error where the user has named it.
type unrecognised string

func (u unrecognised) Error() string { return string(u) }

const errUnrecognised = unrecognised("not a project in PSPLIB, Patterson, MiniZinc, JSON or CSV format, nor a bounds file")

const plannerCause = " files are not read; export a task table as CSV, with names, durations and predecessors"

func whyUnrecognised(source string) error {
	start := strings.TrimSpace(head(source))
	switch {
	case strings.HasPrefix(start, "version https://git-lfs"):
		return unrecognised("this is a Git LFS pointer, not the file itself; fetch that with git lfs pull")
	case strings.HasPrefix(start, "ERMHDR"), strings.HasPrefix(start, "<") && strings.Contains(strings.ToLower(start), "primavera"):
		return unrecognised("Primavera" + plannerCause)
	case strings.HasPrefix(start, "MPX"), strings.HasPrefix(start, "<") && strings.Contains(start, "schemas.microsoft.com/project"):
		return unrecognised("MS Project" + plannerCause)
	case strings.HasPrefix(start, "<"):
		return unrecognised("XML" + plannerCause)
	case (strings.HasPrefix(start, "{") || strings.HasPrefix(start, "[")) && json.Valid([]byte(source)):
		return unrecognised(`it is JSON, but has no "activities" and "capacities" at its top`)
	}
	tasks := sheet.Find(source, taskRoles, sheet.Having([]string{"id", "name", "duration", "predecessors", "successors"}))
	bounds := sheet.Find(source, boundRoles, sheet.Having(slices.Concat(boundNameRoles, []string{"lower", "upper", "optimum"})))
	table, lacks := tasks, "duration column"
	switch {
	case tasks != nil && tasks.Column("duration") >= 0:
		lacks = "column of task names or ids"
	case tasks != nil && (bounds == nil || tasks.Column("predecessors", "successors") >= 0):
	case bounds != nil && bounds.Column(boundNameRoles...) < 0:
		table, lacks = bounds, "instance column, which a table of bounds needs"
	case bounds != nil:
		table, lacks = bounds, "lb, ub or optimum column, which a table of bounds needs, and no duration column, which a task table needs"
	}
	if table == nil || len(table.Header) < 2 {
		return errUnrecognised
	}
	return unrecognised(fmt.Sprintf("the table has no %s; the headings on line %d are %.200q", lacks, table.Line, table.Header))
}

// foreignBinary names a file that is not text, if its kind is known.
func foreignBinary(data []byte) error {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return errors.New("MS Project and Excel" + plannerCause)
	}
	return nil
}
