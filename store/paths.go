package store

import "path/filepath"

// Portable returns a path as the database keeps it: relative to a SQLite file that lies
// above it, so that their folder can be moved, and otherwise absolute.
func (s *Store) Portable(path string) string {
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
	if filepath.IsAbs(portable) {
		return portable
	}
	return filepath.Join(filepath.Dir(s.path), portable)
}
