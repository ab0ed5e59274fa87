package policy

import (
	"embed"
	"fmt"
)

// The files are the unedited output of the command in docs/results.md.
//
//go:embed shipped/*.json
var shipped embed.FS

// Shipped returns the built-in policy of the space "paper", "justified" or "full".
func Shipped(space string) (*Policy, error) {
	name := "shipped/" + space + ".json"
	data, err := shipped.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("no policy is shipped for %q: choose paper, justified or full", space)
	}
	return Parse(name, data)
}
