package instance

import (
	"path"
	"regexp"
	"strings"
)

// Bound is what is published about a project's optimal makespan. Zero means
// unknown.
type Bound struct{ Lower, Upper int }

// Optimum returns the optimal makespan, if the bounds prove one.
func (b Bound) Optimum() (makespan int, proven bool) {
	return b.Upper, b.Upper > 0 && b.Lower == b.Upper
}

// Bounds holds published bounds by instance name. The zero value is empty.
type Bounds struct {
	byName map[string]Bound
	// matched has an entry for each instance that was loaded with the bounds, by
	// its exact name. It keeps a bound from a namesake.
	matched map[string]Bound
}

var psplibName = regexp.MustCompile(`^j(30|60|90|120)_(\d+_\d+)$`)

// boundKey makes "J30_1_1.SM" and "j301_1" the same.
func boundKey(name string) string {
	dir, base := path.Split(strings.ToLower(stem(strings.ReplaceAll(name, `\`, "/"))))
	return dir + psplibName.ReplaceAllString(base, "j$1$2")
}

// For returns the bounds of the named instance, trying the name with ever less
// of its folder.
func (b Bounds) For(name string) Bound {
	if bound, loaded := b.matched[name]; loaded {
		return bound
	}
	for key, more := boundKey(name), true; more; _, key, more = strings.Cut(key, "/") {
		if bound, ok := b.byName[key]; ok {
			return bound
		}
	}
	return Bound{}
}

// Len returns the number of instances that have a bound.
func (b Bounds) Len() int { return len(b.byName) }

// tighten returns the tightest of what two bounds say.
func (b Bound) tighten(other Bound) Bound {
	if b.Lower = max(b.Lower, other.Lower); b.Upper == 0 || (other.Upper > 0 && other.Upper < b.Upper) {
		b.Upper = other.Upper
	}
	return b
}

func (b Bound) isReversed() bool { return b.Upper > 0 && b.Lower > b.Upper }
