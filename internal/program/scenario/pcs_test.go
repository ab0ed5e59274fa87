package scenario

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/search/space"
)

const oldPCS = `
@1:mode {fast, slow, 3} [slow] # why
level {low,mid,high}[low]
rate [1e-3, 10] [0.5]l
cut-off [1, 100] [7]il
Conditionals:
rate | @1:mode in {slow, 3}
rate | level in {low, mid}
Forbidden:
{@1:mode=fast, level=high}
`

const newPCS = `
rate | @1:mode != fast && level < high || cut-off > 100
@1:mode categorical {fast, slow, 3} [slow]
level ordinal {low, mid, high} [low]
rate real [1e-3, 10] [0.5] log
cut-off integer [1, 100] [7] log
{ (@1:mode == fast) && (level >= high) }
`

func TestBothFormsOfPCSGiveTheSameSpace(t *testing.T) {
	for _, source := range []string{oldPCS, newPCS} {
		s := fixture.Must(load(t, map[string]string{"parameters.txt": source}))
		if got := fmt.Sprint(s.Args(s.Initial[0])); got != "[-@1:mode slow -level low -rate 0.5 -cut-off 7]" {
			t.Errorf("the default is %s", got)
		}
		if d := s.Dimensions(); !d[2].Log || d[2].Integer || !d[3].Log || !d[3].Integer {
			t.Errorf("got %+v", d)
		}
		got := ""
		for _, mode := range []string{"fast", "3"} {
			for _, level := range []string{"mid", "high"} {
				active, allowed := s.Resolve(s.Initial[0].With(space.Params{"@1:mode": mode, "level": level}))
				got += fmt.Sprint(len(active), allowed, ";")
			}
		}
		if got != "3 true;3 false;4 true;3 true;" {
			t.Errorf("active parameters, and whether allowed: %s", got)
		}
	}
}

func TestAFaultOfAPCSFileHasItsLine(t *testing.T) {
	for line, want := range map[string]string{
		"b [0, 1] [2]":    "the default of b is 2",
		"b {x, y} [z]":    `the default of b is "z"`,
		"b [0, 1] [1]l":   "b: a logarithmic scale",
		"b [0, 1]":        "a line of a PCS file",
		"a | c in {x}":    "there is no parameter c",
		"{a = z}":         `a has no value "z"`,
		"{a > x}":         "a is not ordinal",
		"{a + 1 == 2}":    "a has values that are no numbers",
		"{a}":             `"a" is no comparison`,
		"{q > 1}":         `"q" is no parameter`,
		"{(a == x}":       "its brackets",
		"a {x, y, z} [x]": "a: it is defined twice",
	} {
		if _, err := load(t, map[string]string{"parameters.txt": "a {x, y} [x]\n" + line}); err == nil || !strings.Contains(err.Error(), "parameters.txt:2: "+want) {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

func TestARangeMayDependOnOtherParameters(t *testing.T) {
	s := fixture.Must(load(t, map[string]string{"parameters.txt": `
elite "-e " i (1, "ants / 2")
share "-s " r ("elite", "min(ants, 30)")
ants  "-a " i (5, 50) | mode == "on"
mode  "-m " c (on, off)`}))
	largest := 0.0
	for params := range s.examples() {
		ants, elite, share := params.Number("ants"), params.Number("elite"), params.Number("share")
		isRight := elite >= 1 && elite <= ants/2 && share >= elite && share <= min(ants, 30)
		if params["mode"] == "off" {
			isRight = len(params) == 1
		}
		if again, _ := s.Resolve(params); !isRight || s.Check(params) != nil || again.Key() != params.Key() {
			t.Fatalf("drew %v", params)
		}
		largest = max(largest, elite)
	}
	if largest < 20 {
		t.Errorf("elite never went beyond %v", largest)
	}
	if err := s.Check(space.Params{"mode": "on", "ants": 10.0, "elite": 6.0, "share": 7.0}); err == nil || !strings.Contains(err.Error(), "from 1 to 5") {
		t.Errorf("got %v", err)
	}
}

func TestEachFormOfAForbiddenClauseForbidsWhatItSays(t *testing.T) {
	const declared = `first categorical {u, v} [u]
second categorical {u, v} [v]
lo ordinal {1, 2, 4} [1]
hi ordinal {2, 4, 8} [8]
a ordinal {low, mid, high} [low]
b ordinal {low, mid, high} [high]
cut categorical {<5, >5} [<5]
größe real [0, 1] [0.9]
max-n integer [1, 9] [3]
`
	for clause, forbidden := range map[string]space.Params{
		"{ first == second }":        {"second": "u"},
		"{ lo > hi }":                {"lo": "4", "hi": "2"},
		"{ lo > 3 }":                 {"lo": "4"},
		"{ a > b }":                  {"a": "mid", "b": "low"},
		"{ 0.5 > größe }":            {"größe": 0.4},
		"{ mid <= a }":               {"a": "mid"},
		"{cut=>5, first=u}":          {"cut": ">5"},
		`{ first == "v" }`:           {"first": "v"},
		"{ (max-n - 1) * hi > 2^5 }": {"max-n": 6.0},
		"{ ((abs(größe - 1) > 0.5) || lo == 4) }": {"größe": 0.2},
		"{ lo in {2, 4}, first=u }":               {"lo": "2"},
	} {
		s, err := load(t, map[string]string{"parameters.txt": declared + clause})
		if err != nil {
			t.Errorf("%s: %v", clause, err)
		} else if _, allowed := s.Resolve(s.Initial[0].With(forbidden)); allowed || s.Fault() != nil {
			t.Errorf("%s allows %v (%v)", clause, forbidden, s.Fault())
		}
	}
}

func TestPCSValuesArePassedAsWritten(t *testing.T) {
	for line, want := range map[string]string{
		"p categorical {<5, >5} [<5]":                              "<5",
		`p categorical {a\b, c\d} [a\b]`:                           `a\b`,
		"p categorical {Outer$Fast, x} [Outer$Fast]":               "Outer$Fast",
		`p categorical {"a, b", "slow"} ["a, b"]`:                  "a, b",
		`p categorical {"fast", "slow"} [fast]`:                    "fast",
		"p {a|b, c} [a|b]":                                         "a|b",
		"p real [0.0001, 0.1] [0.00025] log":                       "0.00025",
		"p integer [1, 9223372036854775807] [9223372036854775807]": "9223372036854775807",
	} {
		s := fixture.Must(load(t, map[string]string{"parameters.txt": line}))
		searched := s.Dimensions().Params(s.Dimensions().Point(s.Initial[0]))
		if got := s.Args(searched); !slices.Equal(got, []string{"-p", want}) {
			t.Errorf("%s: got %q", line, got)
		}
	}
}

func TestAParameterFileIsReadByItsContent(t *testing.T) {
	s := fixture.Must(load(t, map[string]string{
		"scenario.txt": "maxExperiments = 9\nparameterFile = 'space.pcs'", "space.pcs": "größe '-g ' r (0, 1)\nx '-x ' i (1, 3) | größe > 0.5",
	}))
	if got := fmt.Sprint(s.Args(space.Params{"größe": 0.75, "x": 2.0})); got != "[-g 0.75 -x 2]" {
		t.Errorf("got %s", got)
	}
}

func TestSMACsListsGiveTheInstanceAlone(t *testing.T) {
	s := fixture.Must(load(t, map[string]string{
		"scenario.txt": "maxExperiments = 9\ntrainInstancesDir = ''\ntrainInstancesFile = 'list'", "parameters.txt": "x [0, 1] [1]",
		"list": `"i1","SAT"` + "\n" + `"7","i 2"` + "\n" + `"7", "i3", "UNSAT"`,
	}))
	for i, want := range []string{"i1", "i 2", "i3"} {
		if got := fixture.Must(s.Command(Run{Params: s.Initial[0], Instance: s.Instances[i]})); got[4] != want || got[5] != "-x" {
			t.Errorf("got %q", got)
		}
	}
}
