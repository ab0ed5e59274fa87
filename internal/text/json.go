package text

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// UnmarshalJSON decodes one JSON value. On failure it returns the line, or 0
// when no single line is at fault, and the cause in plain words. With strict,
// unknown fields are refused.
func UnmarshalJSON(source string, value any, strict bool) (line int, err error) {
	decoder := json.NewDecoder(strings.NewReader(source))
	if strict {
		decoder.DisallowUnknownFields()
	}
	err = decoder.Decode(value)
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	switch {
	case err == nil:
		if rest := strings.TrimSpace(source[decoder.InputOffset():]); rest != "" {
			return LineAt(source, strings.LastIndex(source, rest)), errors.New("text follows the end of the JSON value")
		}
		return 0, nil
	case errors.As(err, &syntax):
		return LineAt(source, int(syntax.Offset)-1), fmt.Errorf("not valid JSON: %w", err)
	case errors.As(err, &mismatch):
		return LineAt(source, int(mismatch.Offset)), fmt.Errorf("%q cannot hold %s; it takes %s", mismatch.Field, mismatch.Value, mismatch.Type.Kind())
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return LineAt(source, len(strings.TrimSpace(source))), errors.New("the file is cut off")
	}
	if field, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return LineAt(source, strings.Index(source, field)), fmt.Errorf("unknown field %s", field)
	}
	return 0, err
}

// NullLine returns the line of the first null in valid JSON, or 0. Decoding takes
// a null for the zero value, without a word. The allowed fields may be null.
func NullLine(source string, allowed ...string) int {
	decoder := json.NewDecoder(strings.NewReader(source))
	decoder.UseNumber()
	field := ""
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		if token == nil && !slices.Contains(allowed, field) {
			return LineAt(source, int(decoder.InputOffset())-1)
		}
		field, _ = token.(string)
	}
	return 0
}
