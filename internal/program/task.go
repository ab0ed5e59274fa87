// Package program tunes a user's own program, as irace's files describe it, and makes
// a policy that gives each class of instances its command-line arguments.
package program

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/program/scenario"
	"github.com/rcptune/rcptune/internal/search"
)

// Task is a scenario, and the features of its instances.
type Task struct {
	*scenario.Scenario
	features []map[string]float64 // by instance
}

// Load reads a scenario, and a table of features unless that name is empty.
func Load(source scenario.Source, featureFile string) (*Task, error) {
	s, err := scenario.Load(source)
	if err != nil {
		return nil, err
	}
	features, notes, err := Features(s.Instances, featureFile)
	s.Notes = append(s.Notes, notes...)
	if featureFile != "" {
		s.Files = append(s.Files, featureFile)
	}
	return &Task{s, features}, err
}

// FeatureNames lists the features that classes may be split by.
func (t *Task) FeatureNames() []string { return slices.Sorted(maps.Keys(t.features[0])) }

// Width is the number of trials in a generation that keeps the scenario's parallel runs busy.
func (t *Task) Width() int { return min(max(t.Parallel, 4), 1024) }

// Data identifies all that a study's trials depend on, besides its settings.
func (t *Task) Data() string { return t.dataOf(func(scenario.Instance) bool { return true }) }

// HasData also knows the data of releases that dropped instances with the same content.
func (t *Task) HasData(data string) bool {
	return data == t.Data() || data == t.dataOf(func(in scenario.Instance) bool { return in.Key == in.Content })
}

func (t *Task) dataOf(counts func(scenario.Instance) bool) string {
	var lines []string
	for i, in := range t.Instances {
		if counts(in) {
			lines = append(lines, fmt.Sprint(in.Key, in.Test, t.features[i]))
		}
	}
	slices.Sort(lines)
	return fmt.Sprintf("%s-%.8x", t.Fingerprint(), sha256.Sum256(fmt.Append(nil, lines)))
}

// leastForRoles is the fewest instances that are worth dividing.
const leastForRoles = 16

// roles divides the instances by their content, so that each keeps its role as the set
// grows. A scenario's own test instances replace ours. Too few are all used both for
// the search and, with fresh seeds, for its check.
func (t *Task) roles() (roles search.Roles) {
	ownTest := slices.ContainsFunc(t.Instances, func(in scenario.Instance) bool { return in.Test })
	var rest []*search.Instance
	contents := map[string]string{}
	for i, in := range t.Instances {
		contents[in.Key] = in.Content
		if described := (&search.Instance{Key: in.Key, Features: t.features[i]}); in.Test {
			roles[search.Test] = append(roles[search.Test], described)
		} else {
			rest = append(rest, described)
		}
	}
	byKey := func(a, b *search.Instance) int { return strings.Compare(a.Key, b.Key) }
	slices.SortFunc(rest, byKey)
	slices.SortFunc(roles[search.Test], byKey)
	divided := roles
	for _, in := range rest {
		role := search.RoleOf(contents[in.Key])
		if role == search.Test && ownTest {
			role = search.Training
		}
		divided[role] = append(divided[role], in)
	}
	if len(rest) >= leastForRoles && len(divided[search.Training]) >= 4 && len(divided[search.Validation]) >= 4 {
		return divided
	}
	roles[search.Training], roles[search.Validation] = rest, rest
	return roles
}
