package scenario

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/internal/dbfile"
)

// Instance is what a runner is given to work on: usually a file, but any words will do.
type Instance struct {
	Name   string
	Number int      // irace's instance ID, from 1
	Args   []string // the file or first word, then any others
	Key    string   // a hash of the file's content and the words
	Test   bool     // the scenario sets it aside for testing
}

func (s *Scenario) readInstances(k *keys) error {
	seen, repeats := map[string]bool{}, 0
	for _, kind := range []string{"train", "test"} {
		folder, list := k.path(kind+"InstancesDir", ""), k.path(kind+"InstancesFile", "")
		// Version 3.5 has this folder as its default, even beside a list.
		if _, given := k.values["trainInstancesDir"]; kind == "train" && !given && (list == "" || isFolder(k.path("", "Instances"))) {
			folder = k.path("", "Instances")
		}
		found, err := listInstances(folder, list, s.Folder)
		if err != nil {
			k.fault(kind+"InstancesDir", "%v", err)
		}
		for _, source := range []string{folder, list} {
			if source != "" {
				s.Sources = append(s.Sources, source)
			}
		}
		for _, in := range found {
			if in.Number, in.Test = len(s.Instances)+1, kind == "test"; seen[in.Key] {
				repeats++
			} else {
				s.Instances, seen[in.Key] = append(s.Instances, in), true
			}
		}
		if err == nil && len(s.Instances) == 0 {
			k.fault("trainInstancesDir", "there are no training instances")
			break
		}
	}
	if repeats > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%s: %d instances are repeats, and count once", s.Path, repeats))
	}
	return errors.Join(k.faults...)
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// listInstances reads a list or, without one, a folder. The runner starts in base.
func listInstances(folder, list, base string) (found []Instance, err error) {
	if list == "" && folder != "" {
		return Files(folder)
	} else if list == "" {
		return nil, nil
	}
	err = eachLine(list, func(_ int, line string) error {
		args := strings.Fields(line)
		if _, err := os.Stat(filepath.Join(folder, line)); err == nil {
			args = []string{line} // a name with spaces
		}
		if folder != "" {
			args[0] = filepath.Join(folder, args[0])
		}
		file := args[0]
		if !filepath.IsAbs(file) {
			file = filepath.Join(base, file)
		}
		in, err := newInstance(line, file, args)
		found = append(found, in)
		return err
	})
	return found, err
}

// Files returns a file, or those in and below a folder that are not hidden.
func Files(path string) ([]Instance, error) {
	if !isFolder(path) {
		_, errPath := os.Stat(path)
		in, err := newInstance(filepath.Base(path), path, []string{path})
		return []Instance{in}, errors.Join(errPath, err)
	}
	return below(path, "", map[string]bool{})
}

func below(root, name string, visited map[string]bool) (found []Instance, _ error) {
	path := filepath.Join(root, name)
	if !isFolder(path) {
		in, err := newInstance(filepath.ToSlash(name), path, []string{path})
		return []Instance{in}, err
	}
	resolved, _ := filepath.EvalSymlinks(path) // reading it reports any fault
	if visited[resolved] {
		return nil, nil
	}
	visited[resolved] = true
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if err == nil && entry.Name()[0] != '.' && !dbfile.Is(filepath.Join(path, entry.Name())) {
			var more []Instance
			more, err = below(root, filepath.Join(name, entry.Name()), visited)
			found = append(found, more...)
		}
	}
	return found, err
}

func newInstance(name, path string, args []string) (Instance, error) {
	hash := sha256.New()
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 || dbfile.Is(path) {
		fmt.Fprintln(hash, name)
	} else {
		file, err := os.Open(path)
		if err != nil {
			return Instance{}, err
		}
		defer file.Close()
		if _, err := io.Copy(hash, file); err != nil {
			return Instance{}, err
		}
		fmt.Fprintln(hash, args[1:])
	}
	return Instance{Name: name, Args: args, Key: fmt.Sprintf("%x", hash.Sum(nil)[:16])}, nil
}
