//go:build !unix

package process

import (
	"os"
	"os/exec"
)

// family is only the program itself here, without its children.
type family struct{ leader *os.Process }

func startFamily(cmd *exec.Cmd) (*family, error) {
	err := cmd.Start()
	return &family{cmd.Process}, err
}

func (f *family) end() { _ = f.leader.Kill() } // it may have ended

func wasSignalled(*os.ProcessState) bool { return false }

// Adopt can do nothing here, where a process's children cannot be found.
func Adopt(int, string) (end func()) { return func() {} }
