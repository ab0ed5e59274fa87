package daemon

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/atomicfile"
	"github.com/rcptune/rcptune/internal/text"
)

// ErrInvalid reports input that is wrong in itself.
var ErrInvalid = errors.New("invalid")

// Upload adds a file of instances or bounds to the study's first folder, and
// returns how many instances it holds. It never replaces a file.
func (s *Study) Upload(name string, data []byte) (instances int, err error) {
	if !filepath.IsLocal(name) || strings.ContainsAny(name, `/\:`) || name[0] == '.' || len(name) > 200 || name != text.OneLine(name) {
		return 0, fmt.Errorf("%w file name: give a plain name, with no folder and no leading dot", ErrInvalid)
	}
	folder := s.UploadFolder()
	if folder == "" {
		return 0, fmt.Errorf("%w: the study has no folder of instances", ErrConflict)
	}
	if instances, err = inspect(name, data); err != nil {
		return 0, err
	}
	s.uploading.Lock()
	defer s.uploading.Unlock()
	path := filepath.Join(folder, name)
	if _, err := os.Lstat(path); err == nil || s.source.ignores(path) {
		if present, _ := os.ReadFile(path); bytes.Equal(present, data) {
			return instances, nil
		}
		return 0, fmt.Errorf("%w: another file is named %s", ErrConflict, name)
	}
	return instances, atomicfile.Write(path, data)
}

// UploadFolder is the study's first folder of instances, or empty if it has none.
func (s *Study) UploadFolder() string {
	for _, path := range s.config.Instances {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return path
		}
	}
	return ""
}

// inspect reads an upload as the watcher would, before the watcher can see it.
func inspect(name string, data []byte) (instances int, err error) {
	folder, err := os.MkdirTemp("", "rcptune-upload")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(folder)
	if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
		return 0, err
	}
	set, err := instance.Load(filepath.Join(folder, name))
	if err != nil {
		return 0, fmt.Errorf("%w file: %s", ErrInvalid, strings.ReplaceAll(err.Error(), folder+string(filepath.Separator), ""))
	}
	if len(set.Instances)+set.Bounds.Len() == 0 {
		return 0, fmt.Errorf("%w file: %s holds neither instances nor bounds", ErrInvalid, name)
	}
	return len(set.Instances), nil
}
