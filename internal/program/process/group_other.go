//go:build !unix

package process

import "os/exec"

// runGroup can end only the program itself here, and not its children.
func runGroup(cmd *exec.Cmd) error { return cmd.Run() }
