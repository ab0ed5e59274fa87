package config

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// reader decodes YAML key by key, to know the line of each. Its messages never
// quote a value that it could not read, since that may be a secret.
type reader struct {
	path, folder string
	lines        map[string]int // by key, as in "studies[0].name"
	faults       []error
	unread       []string // the keys whose values could not be read, and so are not checked
}

// fault blames a key's line or, if the key is absent, that of the nearest above it.
func (r *reader) fault(key, format string, args ...any) {
	if slices.ContainsFunc(r.unread, func(unread string) bool {
		return key == unread || strings.HasPrefix(key, unread+".") || strings.HasPrefix(unread, key+"[")
	}) {
		return
	}
	at := key
	for r.lines[at] == 0 && at != "" {
		at = at[:max(0, strings.LastIndexAny(at, ".["))]
	}
	cause := fmt.Sprintf(format, args...)
	if name := key[strings.LastIndexByte(key, '.')+1:]; name != "" {
		cause = name + ": " + cause
	}
	r.faults = append(r.faults, fmt.Errorf("%s:%d: %s", r.path, max(r.lines[at], 1), cause))
}

var (
	syntaxError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent   = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
)

// read tells whether the file could be parsed at all.
func (r *reader) read(source string, c *Config) bool {
	var document, extra yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(source))
	switch err := decoder.Decode(&document); {
	case errors.Is(err, io.EOF):
		return true
	case err != nil && tabIndent.MatchString(source):
		r.lines[""] = 1 + strings.Count(source[:tabIndent.FindStringIndex(source)[0]], "\n")
		r.fault("", "YAML is indented with spaces, not tabs")
	case err != nil:
		line := 1
		if match := syntaxError.FindStringSubmatch(err.Error()); match != nil {
			_, _ = fmt.Sscan(match[1], &line) // some errors have no line
		}
		r.lines[""] = line
		r.fault("", "not valid YAML: %s", syntaxError.ReplaceAllString(err.Error(), ""))
	case decoder.Decode(&extra) == nil && extra.Content[0].Tag != "!!null":
		r.lines[""] = extra.Line
		r.fault("", "a second YAML document begins here")
	default:
		r.value(document.Content[0], reflect.ValueOf(c).Elem(), "")
		return document.Content[0].Kind == yaml.MappingNode || r.faults == nil
	}
	return false
}

func (r *reader) value(node *yaml.Node, into reflect.Value, key string) {
	if r.lines[key] == 0 {
		r.lines[key] = node.Line
	}
	if node.Alias != nil {
		node = node.Alias
	}
	switch {
	case node.Tag == "!!null":
	case into.Kind() == reflect.Struct:
		r.mapping(node, into, key)
	case into.Kind() == reflect.Map && node.Kind == yaml.MappingNode:
		entries := map[string]string{}
		for pair := range slices.Chunk(node.Content, 2) {
			var value string
			r.value(pair[1], reflect.ValueOf(&value).Elem(), key+"."+pair[0].Value)
			entries[pair[0].Value] = value
		}
		into.Set(reflect.ValueOf(entries))
	case into.Kind() == reflect.Slice:
		items := node.Content
		if node.Kind != yaml.SequenceNode {
			items = []*yaml.Node{node} // a list of one needs no brackets
		}
		into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
		for i, item := range items {
			r.value(item, into.Index(i), fmt.Sprintf("%s[%d]", key, i))
		}
	case node.Decode(into.Addr().Interface()) != nil, into.Kind() != reflect.String && node.Tag == "!!float", into.CanInt() && into.Int() < 0:
		if node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 && yaml.Unmarshal([]byte(node.Value), into.Addr().Interface()) == nil {
			r.fault(key, "must be %s; remove any quotes", expected(into))
		} else {
			r.fault(key, "must be %s", expected(into))
		}
		r.unread = append(r.unread, key)
	}
}

func expected(value reflect.Value) string {
	switch value.Interface().(type) {
	case time.Duration:
		return "a duration such as 90s, 30m or 8h"
	case bool:
		return "true or false"
	case string:
		return "text"
	case map[string]string:
		return "lines of the form parameter: value"
	}
	return "a whole number, not negative"
}

func (r *reader) mapping(node *yaml.Node, into reflect.Value, key string) {
	if node.Kind != yaml.MappingNode {
		r.fault(key, "expected lines of the form key: value")
		r.unread = append(r.unread, key)
		return
	}
	var known []string
	for field := range into.Type().Fields() {
		if name := field.Tag.Get("yaml"); name != "" { // such fields come first
			known = append(known, name)
		}
	}
	for pair := range slices.Chunk(node.Content, 2) {
		name := pair[0].Value
		child := strings.TrimPrefix(key+"."+name, ".")
		earlier, field := r.lines[child], slices.Index(known, name)
		r.lines[child] = pair[0].Line
		switch {
		case field < 0 && strings.ContainsAny(name, ":@/"):
			r.lines[key+".?"] = pair[0].Line
			r.fault(key+".?", "put a space after the colon")
		case field < 0:
			r.fault(child, "unknown key; the keys here are %s", strings.Join(known, ", "))
		case earlier != 0:
			r.fault(child, "already given on line %d", earlier)
		default:
			r.value(pair[1], into.Field(field), child)
		}
	}
}
