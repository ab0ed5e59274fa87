package rexpr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

var variables = In(map[string]any{"mode": "a", "sp.level": "2", "x": 3.0, "big": 100000.0, "off": nil, "T": 0.5})

// The expected values are those of R 4.2.
func TestExpressionsMeanWhatTheyDoInR(t *testing.T) {
	for source, want := range map[string]any{
		`mode %in% c("a", 'b') & x > 2.5 # why`: true, `sp.level %in% c(1, 2)`: true, `sp.level %in% 3:5`: false,
		`sp.level > 10`: true, `as.numeric(sp.level) > 10`: false, `sp.level != 0`: true, `!mode == "b"`: true,
		`off == 1`: nil, `!(off == 1)`: nil, `off == 1 | x == 3`: true, `off == 1 && x == 4`: false, `off == 1 & x == 3`: nil,
		`off %in% c(1)`: false, `is.na(off)`: true, `-2^2`: -4.0, `2^3^2`: 512.0, `-7 %% 3`: 2.0, `1 + 2 * 3 - 1e1`: -3.0,
		`max(x, 5L) <= 5`: true, `round(2.5)`: 2.0, `"a # b"`: "a # b",
		`mode == c("a")`: true, `mode != c("a")`: false, `x < Inf`: true, `1 %/% 0.1`: 9.0, `big %in% 1:2000000000`: true,
		`big == "1e+05"`: true, `T < 0.7`: true, `F`: false, `log10(1000) == 3`: true,
	} {
		if got, err := fixture.Must(Parse(source)).Eval(variables); got != want || err != nil {
			t.Errorf("%s: got %v (%v), want %v", source, got, err, want)
		}
	}
}

func TestWhatCannotBeEvaluatedIsAnErrorAndNeverFalse(t *testing.T) {
	for source, want := range map[string]string{
		`system("ls")`: `"system" is R code`, `x[1]`: `"["`, `(x`: "cut off", `x %o% 2`: `"%o%"`, `"a`: "not supported",
		`x<-1`: `"<-"`, `1 < x < 5`: "chain", `mode == c("a", "b")`: "use %in%", `sp.level + 1 > 2`: "as.numeric",
		`mode`: "is text", `mode < "B"`: "locale", `nobody == 1`: "not defined", `x %in% 1:off`: "whole number",
	} {
		e, err := Parse(source)
		if err == nil {
			_, err = e.Holds(variables)
		}
		fixture.WantError(t, err, want)
	}
}

func randomExpression(rng *rand.Rand, depth int) string {
	pick := func(words string) string {
		list := strings.Fields(words)
		return list[rng.IntN(len(list))]
	}
	inner := func() string { return randomExpression(rng, depth-1) }
	switch choice := rng.IntN(12); {
	case depth == 0 || choice == 0:
		return pick(`0 1 2 3 7 10 0.1 0.3 2.5 1e5 1e-4 20000 10L 100000L 2147483647L Inf NA NULL TRUE F T x big off
			mode sp.level "a" "b" "B" "2" "10" "0.1" "1e+05" "100000" "TRUE" "Inf" ""`)
	case choice == 1:
		return pick("- ! +") + inner()
	case choice == 2:
		return pick("c min max any all") + "(" + inner() + ", " + inner() + ")"
	case choice == 3:
		return pick("c is.na as.numeric as.integer as.character round floor ceiling trunc abs sqrt") + "(" + inner() + ")"
	case choice == 4:
		return "(" + inner() + " %in% " + pick("1:20000 -3:3 10:1 99999:100001 c(0,5:20000)") + ")"
	case choice < 9:
		return "(" + inner() + " " + pick("== != < <= > >= %in% & | && ||") + " " + inner() + ")"
	}
	return inner() + " " + pick("+ - * / ^ %% %/% == &") + " " + inner()
}

// inR prints a line for each expression: the type of its value, and the elements.
const inR = `mode <- "a"; sp.level <- "2"; x <- 3; big <- 1e5; off <- NA; T <- 0.5
for (line in readLines(file("stdin"))) {
  v <- tryCatch(suppressWarnings(eval(parse(text = line))), error = function(e) "an error")
  cells <- if (is.numeric(v)) sprintf("%.17g", as.numeric(v)) else if (is.character(v)) paste0("'", v) else as.character(v)
  cells[is.na(v)] <- "NA"
  cat(cells[seq_along(v)], sep = "|"); cat("\n")
}`

func agrees(ours any, theirs string) bool {
	switch ours := ours.(type) {
	case []any:
		cells := strings.FieldsFunc(theirs, func(r rune) bool { return r == '|' })
		same := len(cells) == len(ours)
		for i := 0; same && i < len(ours); i++ {
			same = agrees(ours[i], cells[i])
		}
		return same
	case float64:
		number, err := strconv.ParseFloat(theirs, 64)
		return err == nil && (number == ours || math.Abs(number-ours) < 1e-12*math.Abs(ours))
	case string:
		return theirs == "'"+ours
	case bool:
		return theirs == Text(ours)
	}
	return theirs == "NA"
}

func TestRandomExpressionsAgreeWithRscriptOrAreRefused(t *testing.T) {
	const count = 12000
	rng := rand.New(rand.NewPCG(1, 0))
	var sources []string
	var values []any
	for i := range count {
		source := randomExpression(rng, 1+i%3)
		e, err := Parse(source)
		if err != nil {
			continue
		}
		if value, err := e.Eval(variables); err == nil {
			sources = append(sources, source)
			values = append(values, value)
		}
	}
	if len(sources) < count/2 {
		t.Errorf("only %d of %d are evaluated", len(sources), count)
	}
	cmd := exec.CommandContext(t.Context(), fixture.Tool(t, "Rscript"), "-e", inR)
	cmd.Stdin = strings.NewReader(strings.Join(sources, "\n") + "\n")
	theirs := strings.Split(string(fixture.Must(cmd.Output())), "\n")
	for i, source := range sources {
		if !agrees(values[i], theirs[i]) {
			t.Errorf("%s: got %.60s, and R %.60s", source, fmt.Sprint(values[i]), theirs[i])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`!(x %in% c(1:3, "x")) || min(1:x) >= -2^x`)
	f.Fuzz(func(t *testing.T, source string) {
		e, err := Parse(source)
		if err != nil {
			return
		}
		holds, _ := e.Holds(variables)
		if value, _ := e.Eval(variables); holds && value == nil {
			t.Fatal("NA holds")
		}
	})
}
