package instance

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/internal/text"
)

// readMiniZincJSON reads the JSON form of MiniZinc data, by writing each value as
// its other form would have it.
func readMiniZincJSON(source string) (*Instance, error) {
	var fields map[string]json.RawMessage
	if line, err := text.UnmarshalJSON(source, &fields, false); err != nil {
		return nil, errorAt(line, "%v", err)
	}
	var values []dznValue
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		v := dznValue{name, string(fields[name]), text.LineAt(source, strings.Index(source, strconv.Quote(name)))}
		var err error
		switch name {
		case "rr":
			v.text, err = matrixAsDzn(fields[name])
		case "suc":
			v.text, err = setsAsDzn(fields[name])
		}
		if err != nil {
			return nil, errorAt(v.line, "%s: %v", name, err)
		}
		values = append(values, v)
	}
	return fromMiniZinc(values)
}

func matrixAsDzn(data json.RawMessage) (string, error) {
	var rows []json.RawMessage
	if json.Unmarshal(data, &rows) != nil {
		return "", errors.New("it must be a list with a list for each resource")
	}
	literal := []byte("[|")
	for _, row := range rows {
		if row[0] != '[' {
			return string(data), nil // flat, as MiniZinc also takes it
		}
		literal = append(append(literal, row[1:len(row)-1]...), '|')
	}
	return string(literal) + "]", nil
}

// setsAsDzn takes each set as {"set": members} or as a bare list. Inside the first
// form, a member that is a pair is a range.
func setsAsDzn(data json.RawMessage) (string, error) {
	malformed := errors.New(`it must be a list with a {"set": […]} of whole numbers for each task`)
	var sets []json.RawMessage
	if json.Unmarshal(data, &sets) != nil {
		return "", malformed
	}
	literal := []byte("[")
	for _, set := range sets {
		var wrapped struct{ Set []json.RawMessage }
		bare := json.Unmarshal(set, &wrapped.Set) == nil
		if !bare && json.Unmarshal(set, &wrapped) != nil || wrapped.Set == nil {
			return "", malformed
		}
		literal = append(literal, '{')
		for _, member := range wrapped.Set {
			var span []int
			if bare || json.Unmarshal(member, &span) != nil || len(span) != 2 {
				literal = append(append(literal, member...), ',')
				continue
			}
			for j := span[0]; j <= span[1]; j++ {
				if literal = fmt.Appendf(literal, "%d,", j); len(literal) > text.MaxFileSize {
					return "", fmt.Errorf("the precedences are past the limit of %d", maxArcs)
				}
			}
		}
		literal = append(literal, "},"...)
	}
	return string(literal) + "]", nil
}
