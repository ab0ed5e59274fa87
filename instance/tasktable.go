package instance

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/dag"
	"github.com/rcptune/rcptune/internal/text"
)

var taskRoles = roleTable(map[string]string{
	"id":           "id # no nr number taskid activityid jobnr",
	"name":         "name task activity job taskname activityname",
	"duration":     "duration durations dur days",
	"predecessors": "predecessors predecessor preds pred dependson dependencies after",
	"successors":   "successors successor succs succ",
	"capacity":     "capacity capacities available availability",
	"remark":       "note notes comment comments description remark remarks",
})

var (
	capacityInHeading = regexp.MustCompile(`(?i)^(.*?)\s*[(\[]\s*(?:capacity|cap|max)?[\s:=]*(\d+)\s*[)\]]$`)
	timeLagLink       = regexp.MustCompile(`(?i)\d\s*(SS|FF|SF|FS\s*[+-])`)
)

func findTaskTable(source string) *sheet {
	return findSheet(source, taskRoles, []string{"duration"}, []string{"id", "name"})
}

// taskTable reads a project from a sheet with a row for each activity.
type taskTable struct {
	*sheet
	in        Instance
	at        origin
	rows      []row
	resources []int // columns
	byID      map[string]int
	byName    map[string]int // -1 when the name repeats
}

func readTaskTable(source string) (*Instance, error) {
	t := taskTable{sheet: findTaskTable(source), at: newOrigin(), byID: map[string]int{}, byName: map[string]int{}}
	if t.sheet == nil {
		return nil, errorAt(1, "no header with a name or id column and a duration column was found")
	}
	if err := t.readHeader(); err != nil {
		return nil, err
	}
	if err := t.each(t.readRow); err != nil {
		return nil, err
	}
	if k := slices.Index(t.in.Capacities, -1); k >= 0 {
		return nil, errorAt(t.line, "column %q has no capacity: add a row named \"capacity\", or head the column \"%[1]s (10)\", or remove it if it is no resource", t.in.ResourceNames[k])
	}
	if err := t.link(); err != nil {
		return nil, err
	}
	return &t.in, t.in.validate(t.at)
}

func (t *taskTable) readHeader() error {
	t.at.capacities = t.line
	for i, heading := range t.header {
		match := capacityInHeading.FindStringSubmatch(heading)
		if match == nil && t.roles[i] != "" && t.roles[i] != "remark" && t.column(t.roles[i]) != i {
			return errorAt(t.line, "columns %q and %q both give the %s", t.header[t.column(t.roles[i])], heading, t.roles[i])
		}
		if heading == "" || (match == nil && t.roles[i] != "" && t.roles[i] != "capacity") {
			continue
		}
		capacity := -1
		if match != nil {
			var err error
			if capacity, err = wholeNumber(t.line, match[2], "a capacity"); err != nil {
				return err
			}
			heading = match[1]
		}
		t.roles[i] = ""
		t.resources = append(t.resources, i)
		t.in.Capacities = append(t.in.Capacities, capacity)
		t.in.ResourceNames = append(t.in.ResourceNames, text.FromCell(heading))
	}
	return checkSize(t.line, 1, len(t.resources))
}

func (t *taskTable) readRow(r row) (err error) {
	id, name := r.cell(t.column("id")), text.FromCell(r.cell(t.column("name")))
	duration := r.cell(t.column("duration"))
	if duration == "" && (taskRoles[columnKey(id)] == "capacity" || taskRoles[columnKey(name)] == "capacity") {
		return t.readCapacities(r)
	}
	j := len(t.rows)
	if err := checkSize(r.line, j+1, 0); err != nil {
		return err
	}
	activity := Activity{Name: name, Demands: make([]int, len(t.resources))}
	if activity.Duration, err = wholeNumber(r.line, duration, "the duration"); err != nil {
		return err
	}
	for k, column := range t.resources {
		if activity.Demands[k], err = wholeNumber(r.line, cmp.Or(r.cell(column), "0"), "the demand for "+t.header[column]); err != nil {
			return err
		}
	}
	if key := columnKey(cmp.Or(name, id)); (key == "total" || key == "sum") && r.cell(t.column("predecessors")) == "" {
		return errorAt(r.line, "this looks like a row of totals; remove it, or rename the activity")
	}
	if other, repeated := t.byID[id]; repeated && id != "" {
		return errorAt(r.line, "id %q is already used on line %d", id, t.rows[other].line)
	}
	t.byID[id] = j
	if _, repeated := t.byName[name]; repeated {
		t.byName[name] = -1
	} else {
		t.byName[name] = j
	}
	t.at.requests[j], t.at.arcs[j] = r.line, r.line
	t.rows, t.in.Activities = append(t.rows, r), append(t.in.Activities, activity)
	return nil
}

func (t *taskTable) readCapacities(r row) error {
	t.at.capacities = r.line
	for k, column := range t.resources {
		if r.cell(column) == "" {
			continue
		}
		capacity, err := wholeNumber(r.line, r.cell(column), "the capacity of "+t.header[column])
		if err != nil {
			return err
		}
		if known := t.in.Capacities[k]; known >= 0 && known != capacity {
			return errorAt(r.line, "%s has two capacities, %d and %d", t.header[column], known, capacity)
		}
		t.in.Capacities[k] = capacity
	}
	return nil
}

func (t *taskTable) link() error {
	for j, r := range t.rows {
		before, err := t.references(r, t.column("predecessors"))
		if err != nil {
			return err
		}
		for _, i := range before {
			t.in.Activities[i].Successors = append(t.in.Activities[i].Successors, j)
		}
		after, err := t.references(r, t.column("successors"))
		if err != nil {
			return err
		}
		t.in.Activities[j].Successors = append(t.in.Activities[j].Successors, after...)
	}
	return nil
}

func (t *taskTable) find(reference string) (int, bool) {
	if j, ok := t.byID[reference]; ok {
		return j, true
	}
	j, ok := t.byName[text.FromCell(reference)]
	return j, ok
}

// references resolves a list of ids or names. Since names may hold any
// separator, text is split only as far as needed to find known ones.
func (t *taskTable) references(r row, column int) ([]int, error) {
	var found []int
	var resolve func(list, separators string) error
	resolve = func(list, separators string) error {
		if list = strings.TrimSpace(list); list == "" {
			return nil
		}
		switch j, ok := t.find(list); {
		case ok && j < 0:
			return errorAt(r.line, "several activities are named %q; give them an id column", list)
		case ok:
			found = append(found, j)
			return nil
		case list == "-" || list == "–":
			return nil
		case separators == "" && timeLagLink.MatchString(list):
			return errorAt(r.line, "%q: %s", list, timeLagCause)
		case separators == "":
			return errorAt(r.line, "%.80q refers to %.40q, which is no activity of the table", r.cell(column), list)
		}
		for part := range strings.SplitSeq(list, separators[:1]) {
			if err := resolve(part, separators[1:]); err != nil {
				return err
			}
		}
		return nil
	}
	err := resolve(r.cell(column), "\n;|, ")
	return found, err
}

func writeTaskTable(in *Instance) []byte {
	header := []string{"id", "name", "duration", "predecessors"}
	for k, capacity := range in.Capacities {
		name := fmt.Sprintf("R%d", k+1)
		if len(in.ResourceNames) > 0 {
			name = text.Cell(text.OneLine(in.ResourceNames[k]))
		}
		header = append(header, fmt.Sprintf("%s (%d)", name, capacity))
	}
	records := [][]string{header}
	for j, predecessors := range dag.Graph(in.Successors()).Reverse() {
		activity := in.Activities[j]
		record := []string{strconv.Itoa(j + 1), text.Cell(activity.Name), strconv.Itoa(activity.Duration), joinNumbers(shifted(predecessors, 1), " ")}
		records = append(records, append(record, strings.Fields(joinNumbers(activity.Demands, " "))...))
	}
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll(records) // a buffer takes every write
	return b.Bytes()
}
