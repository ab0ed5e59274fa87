package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/rcptune/rcptune/internal/program/rexpr"
	"github.com/rcptune/rcptune/internal/text"
)

const quoted = `"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`

// code matches a line up to its comment.
var code = regexp.MustCompile(`^(?:[^#"']|` + quoted + `|["'])*`)

// eachLine visits the lines of a file that hold more than a comment, and locates their
// faults. A line whose visit ends in rexpr.ErrCutOff is visited again with the next, as in R.
func eachLine(path string, visit func(place, line string) error) error {
	source, err := text.ReadFile(path)
	if err != nil {
		return err
	}
	var place, statement string
	for i, line := range strings.Split(source, "\n") {
		line = strings.TrimSpace(code.FindString(line))
		if line == "" {
			continue
		}
		if err == nil {
			place = fmt.Sprintf("%s:%d", path, i+1)
			statement = line
		} else {
			statement += " " + line
		}
		if err = visit(place, statement); err != nil && !errors.Is(err, rexpr.ErrCutOff) {
			break
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", place, err)
	}
	return nil
}

// unquote returns the text of an R string, and anything else as it is.
func unquote(value string) string {
	if !strings.HasPrefix(value, `"`) && !strings.HasPrefix(value, "'") {
		return value
	}
	if e, err := rexpr.Parse(value); err == nil {
		text, _ := e.Eval(rexpr.In(nil))
		return rexpr.Text(text)
	}
	// irace only strips the quotes, so it takes escapes that R does not know.
	return strings.TrimSuffix(value[1:], value[:1])
}
