package store

import (
	"net/url"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

// escapedPath begins a stored path that is not UTF-8, which PostgreSQL would refuse.
const escapedPath = "escaped:"

// Portable returns a path as the database keeps it: relative to a SQLite file that lies
// above it, so that their folder can be moved, and otherwise absolute.
func (s *Store) Portable(path string) string {
	path = s.relative(path)
	if !utf8.ValidString(path) || strings.HasPrefix(path, escapedPath) {
		return escapedPath + url.PathEscape(path)
	}
	return path
}

func (s *Store) relative(path string) string {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	if relative, err := filepath.Rel(filepath.Dir(s.path), absolute); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return absolute
}

// Path is the reverse of Portable.
func (s *Store) Path(portable string) string {
	if escaped, isEscaped := strings.CutPrefix(portable, escapedPath); isEscaped {
		if raw, err := url.PathUnescape(escaped); err == nil {
			portable = raw
		}
	}
	if filepath.IsAbs(portable) {
		return portable
	}
	return filepath.Join(filepath.Dir(s.path), portable)
}
