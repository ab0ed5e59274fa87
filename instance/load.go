package instance

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/internal/dbfile"
	"github.com/rcptune/rcptune/internal/text"
)

// Set is what Load found.
type Set struct {
	Instances []*Instance // with unique names
	Bounds    Bounds
	Notes     []*Error // files passed over as no projects, and guessed encodings
	Refused   []*Error // files that should have been readable
	Remarks   []*Error // how files were read, where they might have been meant otherwise
}

// Load reads projects and bounds from files, folders, and zip, tar and gzip
// archives. The error joins Set.Refused; the set holds all that could be read
// even then.
func Load(paths ...string) (*Set, error) {
	l := loader{visited: map[string]bool{}}
	for _, name := range paths {
		l.path(name, true)
	}
	nameUniquely(l.Instances, l.files)
	for i, set := range text.Folders(l.files) {
		l.Instances[i].Set = set
	}
	l.matchBounds()
	var errs []error
	for _, refused := range l.Refused {
		errs = append(errs, refused)
	}
	return &l.Set, errors.Join(errs...)
}

type loader struct {
	Set
	files    []string // of each instance
	tables   []boundsTable
	visited  map[string]bool
	unpacked int64 // bytes out of the archive being read
}

func (l *loader) refuse(file string, err error) {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	l.Refused = append(l.Refused, inFile(file, err))
}

func (l *loader) note(file string, cause any) {
	l.Notes = append(l.Notes, &Error{File: file, Cause: fmt.Sprint(cause)})
}

// mark returns a function that forgets all that was read after this moment.
func (l *loader) mark() (undo func()) {
	before := *l
	return func() { l.Set, l.files, l.tables = before.Set, before.files, before.tables }
}

// isClutter recognises what operating systems and editors leave in a folder.
func isClutter(name string) bool {
	for part := range strings.SplitSeq(name, "/") {
		if part == "__MACOSX" || strings.HasPrefix(part, "~$") || (strings.HasPrefix(part, ".") && part != "." && part != "..") {
			return true
		}
	}
	return false
}

// path reads a file or folder. One that the user named must be readable.
func (l *loader) path(name string, named bool) {
	info, err := os.Stat(name)
	if err != nil {
		l.refuse(name, err)
		return
	}
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		resolved, _ = filepath.Abs(resolved)
		if l.visited[resolved] {
			return
		}
		l.visited[resolved] = true
	}
	switch {
	case dbfile.Is(name) && named:
		l.refuse(name, errors.New("this is part of a database, not a project"))
	case dbfile.Is(name):
		l.note(name, "passed over: part of a database")
	case info.IsDir():
		l.folder(name)
	case !named && !info.Mode().IsRegular():
		l.note(name, "passed over: not a regular file")
	default:
		file, err := os.Open(name)
		if err != nil {
			l.refuse(name, err)
			return
		}
		defer file.Close()
		l.unpacked = 0
		if err := l.stream(entry{filepath.ToSlash(name), file, info.Size(), named, 0}); err != nil {
			l.refuse(name, err)
		}
	}
}

func (l *loader) folder(name string) {
	entries, err := os.ReadDir(name)
	if err != nil {
		l.refuse(name, err)
	}
	for _, e := range entries {
		if child := filepath.Join(name, e.Name()); isClutter(e.Name()) {
			l.note(child, "passed over: a hidden or system file")
		} else {
			l.path(child, false)
		}
	}
}

// entry is a file on disk or inside an archive.
type entry struct {
	name   string
	reader io.Reader
	size   int64 // as declared; 0 when unknown
	named  bool
	depth  int // of archives around it
}

// plain reads a file that is no archive.
func (l *loader) plain(e entry, content io.Reader) error {
	reject := func(err error) error {
		if e.named || claimsProject(e.name) {
			l.refuse(e.name, err)
		} else {
			l.note(e.name, fmt.Sprint("passed over: ", err))
		}
		return nil
	}
	if e.size > text.MaxFileSize {
		return reject(text.ErrTooLarge)
	}
	data, err := text.ReadAll(content)
	if errors.Is(err, text.ErrTooLarge) {
		return reject(err)
	} else if err != nil {
		return err
	}
	source, guessed, err := text.Decode(data)
	if err != nil {
		return reject(cmp.Or(foreignBinary(data), err))
	}
	if !e.named && hasPrefixFold(path.Base(e.name), "readme") {
		return reject(errors.New("a README"))
	}
	if isBounds, err := l.bounds(e, source); isBounds {
		if err != nil {
			l.refuse(e.name, err)
		}
		return nil
	}
	switch in, remark, err := parse(e.name, source); {
	case errors.As(err, new(unrecognised)), errors.Is(err, errEmpty):
		return reject(err)
	case err != nil:
		l.refuse(e.name, err)
	default:
		l.Instances, l.files = append(l.Instances, in), append(l.files, e.name)
		if remark != "" {
			l.Remarks = append(l.Remarks, &Error{File: e.name, Cause: remark})
		}
		if guessed && in.ResourceNames != nil {
			l.note(e.name, text.GuessNote)
		}
	}
	return nil
}

func (l *loader) bounds(e entry, source string) (isBounds bool, err error) {
	if _, err := recognise(source); err == nil {
		return false, nil
	}
	table := boundsTable{file: e.name, named: e.named}
	if sheet := findBoundsTable(source); sheet != nil {
		err = table.readSheet(sheet)
	} else if psplibBoundsHeader.MatchString(head(source)) {
		err = table.readPSPLIB(source)
	} else {
		return false, nil
	}
	if err == nil {
		l.tables = append(l.tables, table)
	}
	return true, err
}
