package instance

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/rcptune/rcptune/internal/text"
)

// jsonProject is the JSON format. Successors are 1-based, as in every other. It
// is read with jsonNumber, since an int would take null for 0 and refuse 5.0.
type jsonProject struct {
	Name          string                     `json:"name"`
	Capacities    []jsonNumber               `json:"capacities"`
	ResourceNames []string                   `json:"resource_names"`
	Activities    []jsonActivity[jsonNumber] `json:"activities"`
}

// jsonNumber holds any value as its text, so that a wrong one is refused with its line.
type jsonNumber string

func (n *jsonNumber) UnmarshalJSON(data []byte) error {
	*n = jsonNumber(strings.Trim(string(data), `"`))
	return nil
}

type jsonActivity[N any] struct {
	Name       string `json:"name,omitempty"`
	Duration   N      `json:"duration"`
	Demands    []N    `json:"demands"`
	Successors []N    `json:"successors"`
}

func readJSON(source string) (*Instance, error) {
	at := newOrigin()
	if err := locateActivities(source, at); err != nil {
		return nil, err
	}
	var project jsonProject
	if line, err := text.UnmarshalJSON(source, &project, true); err != nil {
		return nil, errorAt(line, "%v", err)
	}
	var fault error
	whole := func(line int, what string, numbers ...jsonNumber) (values []int) {
		for _, number := range numbers {
			value, err := wholeNumber(line, cmp.Or(string(number), "null"), what)
			values, fault = append(values, value), cmp.Or(fault, err)
		}
		return values
	}
	at.capacities = text.LineAt(source, strings.Index(source, `"capacities"`))
	in := &Instance{Capacities: whole(at.capacities, "a capacity", project.Capacities...), ResourceNames: project.ResourceNames}
	for j, a := range project.Activities {
		line := at.requests[j]
		in.Activities = append(in.Activities, Activity{
			a.Name, whole(line, "the duration", a.Duration)[0], whole(line, "a demand", a.Demands...), shifted(whole(line, "a successor", a.Successors...), -1),
		})
	}
	if fault != nil {
		return nil, fault
	}
	return in, in.validate(at)
}

// locateActivities notes the line of each activity, and enforces their limit
// before the document is decoded whole. It leaves syntax errors to the decoder.
func locateActivities(source string, at origin) error {
	decoder := json.NewDecoder(strings.NewReader(source))
	var raw json.RawMessage
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		if key, _ := decoder.Token(); !strings.EqualFold(fmt.Sprint(key), "activities") {
			err = decoder.Decode(&raw)
			continue
		}
		_, err = decoder.Token()
		line, seen := 1, 0
		for j := 0; err == nil && decoder.More() && decoder.Decode(&raw) == nil; j++ {
			start := int(decoder.InputOffset()) - len(raw)
			line, seen = line+strings.Count(source[seen:start], "\n"), start
			if err := checkSize(line, j+1, 0); err != nil {
				return err
			}
			at.requests[j], at.arcs[j] = line, line
		}
		break
	}
	return nil
}

// writeJSON puts each activity on a line of its own.
func writeJSON(in *Instance) []byte {
	compact := func(value any) []byte {
		data, _ := json.Marshal(value) // numbers and strings always encode
		return data
	}
	list := func(values []int) []int { return append([]int{}, values...) }
	var b bytes.Buffer
	fmt.Fprintf(&b, "{\n  \"capacities\": %s,\n", compact(list(in.Capacities)))
	if len(in.ResourceNames) > 0 {
		fmt.Fprintf(&b, "  \"resource_names\": %s,\n", compact(in.ResourceNames))
	}
	rows := make([][]byte, len(in.Activities))
	for j, a := range in.Activities {
		rows[j] = compact(jsonActivity[int]{a.Name, a.Duration, list(a.Demands), list(shifted(a.Successors, 1))})
	}
	fmt.Fprintf(&b, "  \"activities\": [\n    %s\n  ]\n}\n", bytes.Join(rows, []byte(",\n    ")))
	return b.Bytes()
}
