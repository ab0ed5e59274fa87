package shell

import (
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/text"
)

func TestRandomLinesAreSplitAsByShOrRefused(t *testing.T) {
	pieces := []string{"a", "-x=", " ", " ", `"`, `"`, "'", "'", `\`, "#", "$", ";", "~/", "é"}
	rng := rand.New(rand.NewPCG(1, 0))
	var lines, ours []string
	for len(lines) < 1000 {
		line := ""
		for range rng.IntN(9) {
			line += pieces[rng.IntN(len(pieces))]
		}
		if words, err := Split(line); err == nil {
			lines = append(lines, "printf '[%s]' x "+line+"\necho")
			ours = append(ours, "["+strings.Join(append([]string{"x"}, words...), "][")+"]")
		}
	}
	theirs := strings.Split(string(fixture.Must(exec.CommandContext(t.Context(), "sh", "-c", strings.Join(lines, "\n")).Output())), "\n")
	for i, line := range lines {
		if ours[i] != theirs[i] {
			t.Errorf("%s: got %s, and sh %s", line, ours[i], theirs[i])
		}
	}
}

func TestWhatNeedsAShellIsRefusedByName(t *testing.T) {
	for line, want := range map[string]string{`"$HOME"`: "$ for a variable", "`date`": "` for a command", "a > b": "redirection", `"a`: "never closed"} {
		_, err := Split(line)
		fixture.WantError(t, err, want)
	}
}

func TestLiteralsAndJoinedWordsComeBack(t *testing.T) {
	const name = `ä $(b) "c' \`
	for _, line := range []string{Literal(name), "'" + Literal(name) + "'", text.CommandLine([]string{name})} {
		if got := fixture.Must(Split(line)); !slices.Equal(got, []string{name}) {
			t.Errorf("got %q", got)
		}
	}
}

func TestALiteralNeedNotBeUTF8(t *testing.T) {
	const name = "gr\xf6\xdfe"
	if got := fixture.Must(Split(Literal(name))); !slices.Equal(got, []string{name}) {
		t.Errorf("got %q", got)
	}
}
