package instance

import (
	"fmt"
	"path"
	"strings"
)

// nameUniquely gives each instance as much of its folder as tells it from the
// others, and its extension where the folder does not.
func nameUniquely(instances []*Instance, files []string) {
	stems := map[string]int{}
	for _, file := range files {
		stems[stem(path.Clean(file))]++
	}
	parts, depth := make([][]string, len(files)), make([]int, len(files))
	for i, file := range files {
		if file = path.Clean(file); stems[stem(file)] == 1 {
			file = stem(file)
		}
		parts[i], depth[i] = strings.Split(file, "/"), 1
	}
	for grown := true; grown; {
		grown = false
		uses := map[string]int{}
		for i, in := range instances {
			in.Name = strings.Join(parts[i][len(parts[i])-depth[i]:], "/")
			uses[in.Name]++
		}
		for i, in := range instances {
			if uses[in.Name] > 1 && depth[i] < len(parts[i]) {
				depth[i]++
				grown = true
			}
		}
	}
	uses := map[string]int{}
	for _, in := range instances { // an archive can hold one path twice
		if uses[in.Name]++; uses[in.Name] > 1 {
			in.Name = fmt.Sprintf("%s#%d", in.Name, uses[in.Name])
		}
	}
}
