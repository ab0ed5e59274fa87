package program

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/text"
)

const (
	// leastToDivide is the fewest instances of which each role gets its usual share.
	leastToDivide = 16
	leastInRole   = 4
	// leastToValidate is the fewest of which some are kept from the search, and fewShare is their part.
	leastToValidate = 8
	fewShare        = 0.35
)

// roles divides the instances by their content, so that each keeps its role as the set grows,
// and copies share one. A scenario's own test instances replace ours. With no baseline to
// protect, the validation instances are of more use to the search.
func (t *Task) roles(hasBaseline bool) (roles search.Roles) {
	roleOf := t.rolesByContent()
	sets := t.sets()
	for i, in := range t.Instances {
		role := roleOf[in.Content]
		if role == search.Validation && !hasBaseline {
			role = search.Training
		}
		roles[role] = append(roles[role], &history.Instance{Key: in.Key, Name: text.Name(in.Name), Features: t.features[i], Set: sets[i]})
	}
	for _, instances := range roles {
		slices.SortFunc(instances, func(a, b *history.Instance) int { return strings.Compare(a.Key, b.Key) })
	}
	return roles
}

// sets names each instance's folder. Instances that are no files have none.
func (t *Task) sets() []string {
	paths := make([]string, len(t.Instances))
	for i, in := range t.Instances {
		if _, err := os.Stat(in.Path); err != nil {
			return make([]string, len(t.Instances))
		}
		paths[i] = filepath.ToSlash(in.Path)
	}
	return text.Folders(paths)
}

func (t *Task) rolesByContent() map[string]search.Role {
	roleOf := map[string]search.Role{}
	var contents []string
	hasOwnTest := false
	for _, in := range t.Instances {
		if in.Test {
			roleOf[in.Content] = search.Test
			hasOwnTest = true
		} else {
			contents = append(contents, in.Content)
		}
	}
	// Those that a larger set would hold out come first.
	slices.SortFunc(contents, func(a, b string) int {
		return cmp.Or(cmp.Compare(search.RoleOf(b), search.RoleOf(a)), strings.Compare(a, b))
	})
	contents = slices.Compact(contents)

	counts := map[search.Role]int{}
	for _, content := range contents {
		role := search.RoleOf(content)
		if role == search.Test && hasOwnTest {
			role = search.Training
		}
		roleOf[content] = role
		counts[role]++
	}
	if len(contents) >= leastToDivide && counts[search.Training] >= leastInRole && counts[search.Validation] >= leastInRole {
		return roleOf
	}
	for i, content := range contents {
		roleOf[content] = search.Training
		if len(contents) >= leastToValidate && float64(i) < math.Ceil(fewShare*float64(len(contents))) {
			roleOf[content] = search.Validation
		}
	}
	return roleOf
}
