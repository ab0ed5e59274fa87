package text

import (
	"path"
	"slices"
	"strings"
)

// Folders names the folder of each file, with as few of its last parts as tell it from the
// others. The paths have slashes, and an archive counts as a folder.
func Folders(files []string) []string {
	folders := make([]string, len(files))
	for i, file := range files {
		folders[i] = path.Dir(file)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(folders)))
	for parts := 1; ; parts++ {
		names := map[string]bool{}
		for _, folder := range distinct {
			names[lastParts(folder, parts)] = true
		}
		if len(names) < len(distinct) {
			continue
		}
		for i, folder := range folders {
			folders[i] = Name(lastParts(folder, parts))
		}
		return folders
	}
}

func lastParts(folder string, count int) string {
	parts := strings.Split(folder, "/")
	return strings.Join(parts[max(len(parts)-count, 0):], "/")
}
