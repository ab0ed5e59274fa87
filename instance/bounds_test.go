package instance_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
)

// chain is a project of one activity, so that its content depends on a number.
func chain(duration int) string { return fmt.Sprintf("1 1\n1\n%d 1 0\n", duration) }

func boundsOf(set *instance.Set) string {
	var found []string
	for _, in := range set.Instances {
		b := set.Bounds.For(in.Name)
		found = append(found, fmt.Sprintf("%s %d..%d", in.Name, b.Lower, b.Upper))
	}
	return strings.Join(found, ", ")
}

func TestTablesOfBoundsAsTheFieldWritesThem(t *testing.T) {
	for table, want := range map[string]string{
		"problem,optimum\na.rcp,5\nb.rcp,6..9\n":                                   "a 5..5, b 6..9",
		"problem,optimum\na.rcp,87..82\nb.rcp,6..9\n":                              "a 0..0, b 6..9",
		"problem,instance,ub\nrcpsp,a,5\nrcpsp,b,9\n":                              "a 0..5, b 0..9",
		"Set;x\nID;Ref1;LB value;UB value;OPT value\n1;a.rcp;5;5;5\n2;b.rcp;6;9;0": "a 5..5, b 6..9",
		"Model name;Status;Objective;Lower bound\na;Optimum;5;4\nb;Solution;9;6\n": "a 5..5, b 6..9",
		"instance,lb,ub\na,5.0,5.0\nb,,9.0\n":                                      "a 5..5, b 0..9",
	} {
		set, err := instance.Load(folderWith(t, map[string]string{"a.rcp": chain(5), "b.rcp": chain(6), "t.csv": table}))
		if got := boundsOf(set); err != nil || got != want {
			t.Errorf("%q: got %s (%v), want %s", table, got, err, want)
		}
		if remarks := fmt.Sprint(set.Remarks); strings.Contains(table, "87..82") && !strings.Contains(remarks, "t.csv:2:") {
			t.Errorf("the reversed cell has no remark: %s", remarks)
		}
	}
}

func TestBoundsGoToTheInstancesThatTheyAreMeantFor(t *testing.T) {
	const table = "instance,optimum\np,5\n"
	for _, c := range []struct {
		files        map[string]string
		want, remark string
	}{
		{map[string]string{"x/p.rcp": chain(5), "x/t.csv": table, "y/p.rcp": chain(6)}, "x/p 5..5, y/p 0..0", "matched 1 of 2"},
		{map[string]string{"x/p.rcp": chain(5), "x/t.csv": table, "y/q.rcp": chain(5)}, "p 5..5, q 5..5", "matched 1 of 1"},
		{map[string]string{"x/p.rcp": chain(5), "t.csv": table, "y/p.rcp": chain(6)}, "x/p 0..0, y/p 0..0", "could be any of x/p, y/p"},
		{map[string]string{"p.rcp": chain(5), "t.csv": table, "u.csv": "instance,lb\np,7\n"}, "p 0..0", "contradict each other"},
		{map[string]string{"q.rcp": chain(5), "t.csv": table}, "q 0..0", "matched 0 of 1"},
	} {
		set := fixture.Must(instance.Load(folderWith(t, c.files)))
		if got := boundsOf(set); got != c.want || !strings.Contains(fmt.Sprint(set.Remarks), c.remark) {
			t.Errorf("got %s with %v, want %s with %q", got, set.Remarks, c.want, c.remark)
		}
	}
}

func TestGhentsTablesMatchTheirSets(t *testing.T) {
	for archive, table := range map[string]string{"families/rg300.zip": "ghent-rg300.csv", "psplib/j120.sm.zip": "ghent-j120.csv"} {
		set := fixture.Load(t, archive, "best-known/"+table)
		for _, in := range set.Instances {
			if b := set.Bounds.For(in.Name); b.Lower == 0 || b.Upper < b.Lower {
				t.Fatalf("%s has bounds %v from %v", in.Name, b, table)
			}
		}
	}
}
