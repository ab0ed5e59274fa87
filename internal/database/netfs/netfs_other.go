//go:build !linux && !darwin && !windows

package netfs

// Holds cannot tell on this system, and takes every folder for a local one.
func Holds(string) bool { return false }
