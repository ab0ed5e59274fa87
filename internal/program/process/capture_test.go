package process

import (
	"strings"
	"testing"
)

func TestALongOutputKeepsItsEndsAndPassesOnEveryLine(t *testing.T) {
	const middleLines, half = 100_000, MostOutput / 2
	printed := "first\r\n" + strings.Repeat("chatter\n", middleLines) + "last"
	var lines []string
	for _, onLine := range []func([]byte){nil, func(line []byte) { lines = append(lines, string(line)) }} {
		if kept := string(readEnds(strings.NewReader(printed), onLine)); kept != printed[:half]+printed[len(printed)-half:] {
			t.Errorf("it has kept %d bytes, which are not the two ends", len(kept))
		}
	}
	if len(lines) != middleLines+2 || lines[0] != "first" || lines[middleLines+1] != "last" {
		t.Errorf("got %d lines, from %q to %q", len(lines), lines[0], lines[len(lines)-1])
	}
}
