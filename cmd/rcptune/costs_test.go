package main

import (
	"flag"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/policy"
)

var caseSeeds = flag.Int("case-seeds", 2, "seeds or lists of instances in TestAStudyReturnsTheBestThatItMeasured")

func winnerIn(folder string) map[string]any {
	return fixture.Must(policy.Read(filepath.Join(folder, "policy.json"))).Classes[0].Params
}

func wantAllIn(t *testing.T, said string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(said) {
			t.Errorf("no %q in\n%s", pattern, said)
		}
	}
}

// failureOf returns what a study prints before it fails.
func failureOf(t *testing.T, folder string, flags ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "rcptune", append([]string{"tune", "--study=s", "--scenario=scenario.txt"}, flags...)...)
	cmd.Dir = folder
	said, err := cmd.CombinedOutput()
	if err == nil {
		t.Errorf("it succeeded, and said %s", said)
	}
	return string(said)
}

func TestAStudyReturnsTheBestThatItMeasured(t *testing.T) {
	t.Parallel()
	for seed := 1; seed <= *caseSeeds; seed++ {
		folder, list := sharedCase(t, "tuning/gain-discarded"), ""
		for i := range 30 {
			list += fmt.Sprintln(100*seed + i + 1)
		}
		write(folder, "instances.txt", list)
		if said := tuneIn(t, folder, "--scenario=scenario.txt"); winnerIn(folder)["mode"] != "fast" || strings.Contains(said, "No gain") {
			t.Errorf("list %d: it said %s", seed, said)
		}

		folder = sharedCase(t, "tuning/flaky")
		wantAllIn(t, tuneIn(t, folder, "--scenario=scenario.txt", fmt.Sprint("--seed=", seed)), `runs, \d+ failed`)
		if got := winnerIn(folder); math.Hypot(got["x"].(float64)-0.7, got["y"].(float64)-0.4) > 0.1 {
			t.Errorf("seed %d: got %v", seed, got)
		}
	}
}

func TestCostsBoundsAndFeatures(t *testing.T) {
	t.Parallel()
	const features = "--features=features.csv"
	for _, c := range []struct {
		name, flag, winner string
		said               []string
	}{
		{"quality-with-bound", "", "map[x:80]", nil},
		{"quality-with-bound", "--scenario=scenario-par1.txt", "map[x:80]", nil},
		{"runner-own-penalty", "", "map[mode:steady]", nil},
		{"constant-runner", "", "", []string{"every run so far costs 0", "solverr"}},
		{"feature-missing", features, "", []string{"lower than any"}},
		{"feature-row-twice", features, "", nil},
		{"irace-named-pcs", "", "", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			folder := sharedCase(t, "tuning/"+c.name)
			wantAllIn(t, tuneIn(t, folder, strings.Fields("--scenario=scenario.txt "+c.flag)...), c.said...)
			if got := fmt.Sprint(winnerIn(folder)); c.winner != "" && got != c.winner {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestStackedHeadingsAreRefusedAsSuch(t *testing.T) {
	t.Parallel()
	wantAllIn(t, failureOf(t, sharedCase(t, "tuning/feature-stacked-headings"), "--features=features.csv"), `features.csv:\d+: .*heading`)
}

func TestAHugeCostStaysHuge(t *testing.T) {
	for cost, want := range map[string]string{"1e300": `default +\d\.\d+e\+299`, "1.79769313486232e+308": `runs, \d+ failed`} {
		t.Setenv("HUGE", cost)
		folder := sharedCase(t, "tuning/huge-cost")
		if wantAllIn(t, tuneIn(t, folder, "--scenario=scenario.txt"), want); winnerIn(folder)["x"] != 60.0 {
			t.Errorf("with %s: got %v", cost, winnerIn(folder))
		}
	}
}

func TestTheHeadlineGivesThePlainChangeOfTheMean(t *testing.T) {
	t.Parallel()
	for costs, want := range map[string][]string{
		"6 : 1":                       {`-83\.3`, `default +6\.000`},
		"1.756e-12 : 1.006e-12":       {`-42\.7`, `tuned +1\.006e-12`},
		"1.0000000009 : 1.0000000001": {`default +1\.0000000009`},
	} {
		before, after, _ := strings.Cut(costs, " : ")
		folder := planted(t, "maxExperiments = 100", fmt.Sprintf(`[ "$6" = --mode=plain ] && echo %s || echo %s; exit`, before, after))
		wantAllIn(t, tuneIn(t, folder, "--scenario=scenario.txt"), want...)
	}
}

func TestABrokenSetUpIsNamedAndCanBeMended(t *testing.T) {
	t.Parallel()
	folder := planted(t, "maxExperiments = 200", `[ -e licence ] || exit 1; case $4 in *" 1"?.txt) exit 2; esac`)
	wantAllIn(t, failureOf(t, folder), "no run has worked", `'.*a \$\(b\) \d+\.txt'`)
	write(folder, "licence", "")
	write(folder, "parameters.txt", "x '' i (0, 90)\nmode '--mode=' c (plain, odd)\n")
	wantAllIn(t, tuneIn(t, folder, "--scenario=scenario.txt"), `every run on the instance .* 1\d.* has failed`, "Wrote policy.json")
	write(folder, "parameters.txt", "x '' i (0, 80)\nmode '--mode=' c (plain, odd)\n")
	wantAllIn(t, failureOf(t, folder), "parameter x", "--retune")
}

func TestNamesThatAreNotUTF8WorkOnBothDatabases(t *testing.T) {
	t.Parallel()
	for _, db := range []string{"s.db", fixture.Postgres(t)} {
		folder := planted(t, "maxExperiments = 30", "")
		write(folder, "Instances/gr\xf6\xdfe", "7\n")
		tuneIn(t, folder, "--scenario=scenario.txt", "--db="+db)
		wantAllIn(t, run(t, folder, "rcptune", "instances", "s", "--db="+db), `\ngr\S+e `)
	}
}
