package report

import (
	"reflect"
	"slices"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/policy"
)

// ChangedOptions lists the parameters that a program's policy has moved from their defaults, with a
// column for each class. If no default is recorded it lists all. It is nil if nothing has changed.
func ChangedOptions(p *policy.Policy) *table.Table {
	defaults := recordOf(p).Default
	classes := slices.DeleteFunc(slices.Clone(p.Classes), func(c policy.Class) bool { return !c.IsOwn() })
	t := &table.Table{Header: []string{"option", "default"}, HasUsersNames: true}
	configurations := []map[string]any{defaults}
	for _, class := range classes {
		configurations = append(configurations, class.Params)
		if len(p.Classes) == 1 {
			t.Header = append(t.Header, "tuned")
		} else {
			t.Header = append(t.Header, "tuned, "+class.Name)
		}
	}
	for _, name := range parameterNames(configurations) {
		if !slices.ContainsFunc(classes, func(c policy.Class) bool { return !reflect.DeepEqual(c.Params[name], defaults[name]) }) {
			continue
		}
		row := []any{name, orUnused(defaults[name])}
		for _, class := range classes {
			row = append(row, orUnused(class.Params[name]))
		}
		t.Add(row...)
	}
	if t.Rows == nil {
		return nil
	}
	if len(defaults) == 0 {
		t.Drop("default")
	}
	return t
}

// orUnused stands in for the value of an inactive parameter.
func orUnused(value any) any {
	if value == nil {
		return "(unused)"
	}
	return value
}
