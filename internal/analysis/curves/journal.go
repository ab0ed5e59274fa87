package curves

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rcptune/rcptune/internal/planspace"
)

// Journal keeps measurements in a file, a line each. An experiment is
// deterministic, so it resumes by running again and finding its results here.
type Journal struct {
	file *os.File
	rows map[string][][]float64
}

type entry struct {
	Key  string      `json:"key"`
	Rows [][]float64 `json:"rows"`
}

// OpenJournal reads a journal, or begins one.
func OpenJournal(path string) (*Journal, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	j := &Journal{rows: map[string][][]float64{}}
	for line := range bytes.Lines(data) {
		var e entry
		if json.Unmarshal(line, &e) == nil { // a line that a crash cut off is measured again
			j.rows[e.Key] = e.Rows
		}
	}
	j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
	return j, err
}

// Close closes the file.
func (j *Journal) Close() error { return j.file.Close() }

func (j *Journal) add(key string, rows [][]float64) error {
	line, err := json.Marshal(entry{key, rows})
	if err != nil {
		return err
	}
	j.rows[key] = rows
	// The line end goes first, so that no entry continues a cut-off one.
	_, err = j.file.Write(append([]byte{'\n'}, line...))
	return err
}

// journalKey covers all that a result depends on, the solver's behaviour too.
func journalKey(subjects []Subject, job Job) (string, error) {
	content := []any{planspace.Probe(), job}
	for _, s := range subjects {
		content = append(content, s.Hash, s.Reference)
	}
	data, err := json.Marshal(content)
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16]), err
}
