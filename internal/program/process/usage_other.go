//go:build !linux

package process

// CanMeasure tells whether this system shows what a running program uses.
const CanMeasure = false

func (f *family) usage() usage { return usage{} }
