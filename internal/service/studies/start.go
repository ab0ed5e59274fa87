package studies

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/rcptune/rcptune/policy"
)

// ReadPolicy reads a file or, if there is none at that path, the shipped policy
// that name stands for.
func ReadPolicy(name, path string) (*policy.Policy, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		if shipped, err := policy.Shipped(name); err == nil {
			return shipped, nil
		}
	}
	return policy.Read(path)
}

// FromNothing is the name of the start that leaves out the shipped policy.
const FromNothing = "none"

// ParseRange reads LOW:HIGH.
func ParseRange(text string) (policy.Range, error) {
	low, high, _ := strings.Cut(text, ":")
	from, errLow := strconv.ParseFloat(strings.TrimSpace(low), 64)
	to, errHigh := strconv.ParseFloat(strings.TrimSpace(high), 64)
	if errLow != nil || errHigh != nil {
		return policy.Range{}, fmt.Errorf("%q is not a range such as 0.5:8", text)
	}
	return policy.Range{Min: from, Max: to}, nil
}
