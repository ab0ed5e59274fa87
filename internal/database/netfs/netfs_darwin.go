package netfs

import "golang.org/x/sys/unix"

// Holds tells whether a folder lies on a file system that other machines may share.
func Holds(folder string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(folder, &fs) == nil && fs.Flags&unix.MNT_LOCAL == 0
}
