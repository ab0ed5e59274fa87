//go:build unix && !linux

package process

import "syscall"

// members can find only the leader's process group without Linux's /proc.
func (f *family) members() []int {
	if f.leader == 0 || syscall.Kill(-f.leader, 0) != nil {
		return nil
	}
	return []int{-f.leader}
}
