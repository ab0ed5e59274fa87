package config

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rcptune/rcptune/policy"
)

// Export is a file that follows a study's current policy.
type Export struct {
	To  string `yaml:"to"`
	Out string `yaml:"out"`
}

// Outputs lists the files that the daemon writes for the study.
func (s Study) Outputs() []string {
	files := []string{s.Out}
	for _, export := range s.Exports {
		files = append(files, export.Out)
	}
	return files
}

// checkResults checks what happens after a tuning.
func (r *reader) checkResults(s *Study, at string) {
	s.Folder = r.folder
	for i := range s.Exports {
		r.checkExport(&s.Exports[i], s.Scenario != "", fmt.Sprintf("%sexports[%d].", at, i))
	}
	if s.KeepTunings != nil && *s.KeepTunings < 0 {
		r.fault(at+"keep_tunings", "must not be negative")
	}
	s.OnFinishTime = cmp.Or(s.OnFinishTime, time.Minute)
	if len(s.OnFinish) == 0 {
		return
	}
	if filepath.Base(s.OnFinish[0]) != s.OnFinish[0] {
		s.OnFinish[0] = r.resolve(s.OnFinish[0])
	}
	if _, err := exec.LookPath(s.OnFinish[0]); err != nil {
		r.fault(at+"on_finish", "its first word is no program that can be run; give a list such as [./tell-me, an-argument], since no shell splits it")
	}
}

func (r *reader) checkExport(export *Export, isForProgram bool, at string) {
	formats := policy.ExportFormats()
	if isForProgram {
		formats = slices.DeleteFunc(formats, func(format string) bool { return format == "cases" })
	}
	if !slices.Contains(formats, export.To) {
		r.fault(at+"to", "give one of %s", strings.Join(formats, ", "))
	}
	if export.Out == "" {
		r.fault(at+"out", "give the file to write")
		return
	}
	export.Out = r.resolve(export.Out)
	if info, err := os.Stat(export.Out); err == nil && info.IsDir() {
		r.fault(at+"out", "%s is a folder", export.Out)
	}
}

// checkOutputs refuses a file that is already taken, and adds the study's to those.
func (r *reader) checkOutputs(s *Study, at string, taken map[string]string) {
	for i, file := range s.Outputs() {
		key := at + "out"
		if i > 0 {
			key = fmt.Sprintf("%sexports[%d].out", at, i-1)
		}
		if owner, isTaken := taken[file]; isTaken && file != "" {
			r.fault(key, "%s is already %s", file, owner)
		}
		taken[file] = fmt.Sprintf("an output of the study %q", s.Name)
	}
}
