package scenario

import (
	"encoding/csv"
	"errors"
	"regexp"
	"strings"

	"github.com/rcptune/rcptune/internal/text"
)

// smacEntry is a line of SMAC's lists: an instance, between an optional seed and optional information for the wrapper.
type smacEntry struct{ seed, name, information string }

var (
	wholeNumber = regexp.MustCompile(`^\d+$`)
	// quotedCells is the form of such a line that can be told from one of irace's.
	quotedCells = regexp.MustCompile(`^"[^"]+"(?:\s*,\s*"[^"]*"){1,2}$`)
	afterQuote  = regexp.MustCompile(`"\s+,`)
)

func parseSMACEntry(line string) (entry smacEntry, err error) {
	cells := strings.Fields(line)
	if strings.HasPrefix(line, `"`) {
		reader := csv.NewReader(strings.NewReader(afterQuote.ReplaceAllString(line, `",`)))
		reader.TrimLeadingSpace = true
		if cells, err = reader.Read(); err != nil {
			return entry, errors.New("its cells must each be in quotes, with commas between them")
		}
	}
	if len(cells) > 1 && wholeNumber.MatchString(cells[0]) {
		entry.seed = cells[0]
		cells = cells[1:]
	}
	if cells[0] == "" {
		return entry, errors.New("the instance has no name")
	}
	entry.name = cells[0]
	entry.information = strings.Join(cells[1:], " ")
	return entry, nil
}

// withoutSMACColumns leaves only the instance of such a line in a list of irace's. Any other stays as it is.
func withoutSMACColumns(line string) string {
	if entry, err := parseSMACEntry(line); err == nil && quotedCells.MatchString(line) {
		return text.CommandLine([]string{entry.name})
	}
	return line
}

// listedForSMAC reads a list, in which an instance comes once for each of its seeds, or else a folder.
func (s *Scenario) listedForSMAC(k *keys, key string) (found []Instance) {
	list := k.path(key, "")
	if list == "" {
		return nil
	}
	s.addFiles(list)
	if isFolder(list) {
		return k.filesIn(key, list)
	}
	l := lister{scenarioFolder: k.folder, execDir: s.Folder}
	isListed, hasSeeds := map[string]bool{}, false
	err := eachLine(list, func(_, line string) error {
		entry, err := parseSMACEntry(line)
		if err != nil || isListed[entry.name] {
			return err
		}
		isListed[entry.name] = true
		hasSeeds = hasSeeds || entry.seed != ""
		in, err := l.instance(text.CommandLine([]string{entry.name}))
		in.Name = entry.name
		in.information = entry.information
		found = append(found, in)
		return err
	})
	if err != nil {
		k.fault(key, "%v", err)
	}
	if hasSeeds {
		s.Notes = append(s.Notes, list+": its seeds are not used, since a study draws its own")
	}
	return found
}
