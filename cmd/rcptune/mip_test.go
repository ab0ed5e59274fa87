package main

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
)

func TestCBCFindsTheOptimaOfJ30AndAcceptsOurStart(t *testing.T) {
	fixture.Slow(t)
	t.Parallel()
	cbc, folder, set := fixture.Tool(t, "cbc"), t.TempDir(), fixture.Load(t, "psplib/j30.sm.zip", "psplib/j30opt.sm")
	solved, improved := 0, 0
	for _, in := range set.Instances {
		// Those with conflicts, but few enough for a second of CBC.
		optimum := set.Bounds.For(in.Name).Upper
		if !regexp.MustCompile(`^j30(2|3|19|34)_`).MatchString(in.Name) || optimum == in.CriticalPath() || solved == 22 {
			continue
		}
		// One pass leaves a horizon that CBC must often improve on.
		write(folder, "p.sm", string(fixture.Must(in.Encode(instance.PSPLIB))))
		run(t, folder, "rcptune", "convert", "p.sm", "--out", "p.lp", "--budget", "1")
		start := run(t, folder, "rcptune", "solve", "p.sm", "--budget", "1", "--format", "cbc")
		write(folder, "start.txt", start)
		output, ours := run(t, folder, cbc, "p.lp", "mipstart", "start.txt", "solve"), strings.Fields(start)[2]
		// The cost on the line of the start itself leaves out what presolving has fixed.
		if !regexp.MustCompile(fmt.Sprintf(`(?s)MIPStart provided solution[^\n]*\n[^\n]*Integer solution of %s found.*Optimal solution found.*Objective value: +%d\.0`, ours, optimum)).MatchString(output) {
			t.Fatalf("%s: our start is %s, and the optimum %d:\n%s", in.Name, ours, optimum, output)
		}
		if solved++; ours != fmt.Sprint(optimum) {
			improved++
		}
	}
	if t.Logf("CBC proved %d optima, %d of them below our start", solved, improved); solved < 20 || improved == 0 {
		t.Fail()
	}
	write(folder, "long.rcp", "2 1\n1\n900000 1 0\n900000 1 0\n")
	if p := start(t, folder, "convert", "long.rcp", "--to", "lp"); p.Wait() == nil || !strings.Contains(p.log(), "variables and") {
		t.Errorf("a huge model gave %s", p.log())
	}
}
