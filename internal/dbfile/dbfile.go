// Package dbfile recognises the files of a SQLite database without opening them.
// Closing any descriptor of such a file drops all of the process's locks on it,
// after which SQLite can corrupt the database or crash.
package dbfile

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// LocksSuffix names the folder of locks that lies beside each of our databases.
const LocksSuffix = "-locks"

var companions = []string{"", "-wal", "-shm", "-journal", LocksSuffix}

// opened holds the paths of the databases that this process has opened.
var opened sync.Map

// Opened notes a database, so that Is also knows it by a hard link.
func Opened(path string) { opened.Store(path, true) }

// Is tells whether a path leads to a database, or to one of the files beside it.
func Is(path string) (found bool) {
	info, err := os.Stat(path)
	resolved, errResolved := filepath.EvalSymlinks(path)
	if err != nil || errResolved != nil {
		return false
	}
	for _, suffix := range companions {
		if database, has := strings.CutSuffix(resolved, suffix); has && isFile(database) && (exists(database+LocksSuffix) || exists(database+"-wal")) {
			return true
		}
	}
	opened.Range(func(database, _ any) bool {
		for _, suffix := range companions {
			if theirs, err := os.Stat(database.(string) + suffix); err == nil && os.SameFile(info, theirs) {
				found = true
			}
		}
		return !found
	})
	return found
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
