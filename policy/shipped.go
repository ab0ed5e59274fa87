package policy

import (
	"embed"
	"encoding/json"
	"fmt"
)

// The files are the unedited output of tools/ship.
//
//go:embed shipped/*.json
var shipped embed.FS

// Shipped returns the built-in policy of the space "classic", "paper", "justified" or "full".
func Shipped(space string) (*Policy, error) {
	data, err := shipped.ReadFile("shipped/" + space + ".json")
	if err != nil {
		return nil, fmt.Errorf("no policy is shipped for %q: choose classic, paper, justified or full", space)
	}
	// The tests check these files, so a solve need not pay for Parse's checks each time.
	f := file{Policy: new(Policy)}
	return f.Policy, json.Unmarshal(data, &f)
}
