package scenario

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Instance is what a runner is given to work on: usually a file, but any words will do.
type Instance struct {
	Name string
	ID   string // irace's: 1, 2 and so on, or 1t for the first test instance
	Path string // the file, or else the first word
	// Content is a hash of the file's content and the words. Key is the same, except that
	// it tells apart the instances that share one.
	Content, Key string
	Test         bool // the scenario sets it aside for testing

	line string // as a shell would be given it
}

func (s *Scenario) readInstances(k *keys) error {
	training := s.listed(k, "instances", "trainInstancesDir", "trainInstancesFile")
	if len(training) == 0 && k.faults == nil {
		k.fault("trainInstancesDir", "there are no training instances")
	}
	trained := map[string]bool{}
	for i, in := range training {
		in.ID = fmt.Sprint(i + 1)
		trained[in.Content] = true
		s.Instances = append(s.Instances, in)
	}
	tests, err := s.testInstances(k)
	if err != nil {
		return err
	}
	seen := 0
	for i, in := range tests {
		if trained[in.Content] {
			seen++
			continue
		}
		in.ID = fmt.Sprint(i+1, "t")
		in.Test = true
		s.Instances = append(s.Instances, in)
	}
	if seen > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%s: %d test instances are also training instances, so they are left out of the held-out score", s.Source, seen))
	}
	GiveKeys(s.Instances)
	return nil
}

func (s *Scenario) testInstances(k *keys) (tests []Instance, _ error) {
	if k.Test == nil {
		return s.listed(k, "testInstances", "testInstancesDir", "testInstancesFile"), nil
	}
	for _, path := range k.Test {
		absolute, _ := filepath.Abs(path) // readKeys has found the working folder
		found, err := Files(absolute)
		if err != nil {
			return nil, err
		}
		tests = append(tests, found...)
	}
	return tests, nil
}

// GiveKeys makes the instances' keys unique, whatever their order.
func GiveKeys(instances []Instance) {
	copies := map[string][]*Instance{}
	for i := range instances {
		content := instances[i].Content
		copies[content] = append(copies[content], &instances[i])
	}
	for group := range maps.Values(copies) {
		slices.SortStableFunc(group, func(a, b *Instance) int { return strings.Compare(a.Name, b.Name) })
		group[0].Key = group[0].Content
		for i, in := range group[1:] {
			in.Key = fmt.Sprintf("%.16x", sha256.Sum256(fmt.Append(nil, in.Content, in.Name, i)))
		}
	}
}

// listed returns the instances that a key gives itself, or else those of a list or a folder.
func (s *Scenario) listed(k *keys, ownKey, folderKey, listKey string) (found []Instance) {
	l := lister{folder: k.path(folderKey, ""), scenarioFolder: k.folder, execDir: s.Folder}
	list := k.path(listKey, "")
	lines := k.texts(ownKey)
	// Version 3.5 has this folder as its default, even beside a list. Version 4 has none.
	if usual := k.path("", "Instances"); ownKey == "instances" && !k.has(folderKey) && (list == "" || isFolder(usual)) {
		l.folder = usual
		l.isGuess = true
	}
	add := func(_, line string) error {
		in, err := l.instance(withoutSMACColumns(line))
		found = append(found, in)
		return err
	}
	switch {
	case lines != nil:
		l.folder = ""
		for _, line := range lines {
			if err := add("", line); err != nil {
				k.fault(ownKey, "%v", err)
			}
		}
		return found
	case list != "":
		if err := eachLine(list, add); err != nil {
			k.fault(listKey, "%v", err)
		}
	case l.folder != "":
		var err error
		if found, err = Files(l.folder); err != nil {
			k.fault(folderKey, "%v", err)
		}
	}
	s.addFiles(l.folder, list)
	return found
}
