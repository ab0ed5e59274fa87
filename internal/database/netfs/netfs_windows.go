package netfs

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// Holds tells whether a folder lies on a file system that other machines may share.
func Holds(folder string) bool {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(folder) + `\`)
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
