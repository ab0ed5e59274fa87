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
	"github.com/rcptune/rcptune/internal/program/shell"
	"github.com/rcptune/rcptune/internal/text"
)

// lister reads the lines of a list of instances.
type lister struct {
	folder                  string // that goes before each line; may be empty
	isGuess                 bool   // the scenario has not named that folder
	scenarioFolder, execDir string
}

func (l lister) instance(line string) (Instance, error) {
	in := Instance{Name: line, line: line}
	words, err := shell.Split(line)
	// A line that names a file is that file, whatever spaces and signs it has.
	if file, isFile := l.fileNamed(line); isFile {
		in.line = shell.Literal(file)
		words = []string{file}
	} else if err != nil {
		return in, err
	}
	in.Path = words[0]
	if folder := l.folderFor(words[0]); folder != "" {
		in.line = shell.Literal(folder+string(filepath.Separator)) + strings.TrimPrefix(strings.TrimPrefix(in.line, "./"), shell.Literal("./"))
		in.Path = filepath.Join(folder, words[0])
	}
	in.Path = l.inExecDir(in.Path)
	if !hasQuotes(line) && !exists(in.Path) {
		if matches, _ := filepath.Glob(in.Path); matches != nil {
			return in, fmt.Errorf("a shell would take the * or ? in %s for a pattern, and none is used here; list the files", line)
		}
	}
	identity := line
	if hasQuotes(line) {
		identity = fmt.Sprintf("%q", words)
	}
	in.Content, err = contentOf(identity, in.Path, words[1:])
	return in, err
}

// fileNamed also finds a file whose name is not UTF-8, though the list has been decoded.
func (l lister) fileNamed(line string) (file string, exist bool) {
	for _, name := range []string{line, text.LegacyName(line)} {
		if exists(l.inExecDir(filepath.Join(l.folderFor(name), name))) {
			return name, true
		}
	}
	return "", false
}

// folderFor returns what must go before a name for the runner to find it.
func (l lister) folderFor(name string) string {
	switch {
	case l.folder != "" && (!l.isGuess || exists(filepath.Join(l.folder, name))):
		return l.folder
	case filepath.IsAbs(name) || exists(l.inExecDir(name)):
		return ""
	case exists(filepath.Join(l.scenarioFolder, name)):
		return l.scenarioFolder
	}
	return l.folder
}

func (l lister) inExecDir(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(l.execDir, path)
}

// Files returns a file, or those in and below a folder that are not hidden.
func Files(path string) ([]Instance, error) {
	if !isFolder(path) {
		_, errPath := os.Stat(path)
		in, err := fileInstance(filepath.Base(path), path)
		return []Instance{in}, errors.Join(errPath, err)
	}
	return below(path, "", map[string]bool{})
}

func below(root, name string, visited map[string]bool) (found []Instance, _ error) {
	path := filepath.Join(root, name)
	if !isFolder(path) {
		in, err := fileInstance(filepath.ToSlash(name), path)
		return []Instance{in}, err
	}
	resolved, _ := filepath.EvalSymlinks(path) // reading it reports any fault
	if visited[resolved] {
		return nil, nil
	}
	visited[resolved] = true
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if entry.Name()[0] == '.' || dbfile.Is(filepath.Join(path, entry.Name())) {
			continue
		}
		more, err := below(root, filepath.Join(name, entry.Name()), visited)
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	return found, nil
}

func fileInstance(name, path string) (Instance, error) {
	content, err := contentOf(name, path, nil)
	return Instance{Name: name, Path: path, Content: content, line: shell.Literal(path)}, err
}

// contentOf hashes a file with some words or, if there is nothing to read, a name.
func contentOf(name, path string, words []string) (string, error) {
	hash := sha256.New()
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 || dbfile.Is(path) {
		fmt.Fprintln(hash, name)
		return fmt.Sprintf("%x", hash.Sum(nil)[:16]), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	_, err = io.Copy(hash, file)
	fmt.Fprintln(hash, words)
	return fmt.Sprintf("%x", hash.Sum(nil)[:16]), err
}
