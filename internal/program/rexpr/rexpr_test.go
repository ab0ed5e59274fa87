package rexpr

import (
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

// The expected values are those of R 4.2.
func TestExpressionsMeanWhatTheyDoInR(t *testing.T) {
	variables := map[string]any{"mode": "a", "sp.level": "2", "x": 3.0}
	for source, want := range map[string]any{
		`mode %in% c("a", 'b') & x > 2.5 # why`: true, `sp.level %in% c(1, 2)`: true, `sp.level %in% 3:5`: false,
		`sp.level > 10`: true, `as.numeric(sp.level) > 10`: false, `sp.level != 0`: true, `!mode == "b"`: true,
		`off == 1`: nil, `!(off == 1)`: nil, `off == 1 | x == 3`: true, `off == 1 && x == 4`: false, `off == 1 & x == 3`: nil,
		`off %in% c(1)`: false, `is.na(off)`: true, `-2^2`: -4.0, `2^3^2`: 512.0, `-7 %% 3`: 2.0, `1 + 2 * 3 - 1e1`: -3.0,
		`max(x, 5L) <= 5`: true, `round(2.5)`: 2.0, `"a # b"`: "a # b",
	} {
		if got := fixture.Must(Parse(source)).Eval(variables); got != want {
			t.Errorf("%s: got %v, want %v", source, got, want)
		}
	}
	for source, want := range map[string]string{`system("ls")`: `"system" is R code`, `x[1]`: `"["`, `(x`: "cut off", `x %o% 2`: `"%o%"`, `"a`: "not supported"} {
		_, err := Parse(source)
		fixture.WantError(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`!(a %in% c(1:3, "x")) || min(1:b) >= -2^a`)
	f.Fuzz(func(t *testing.T, source string) {
		if e, err := Parse(source); err == nil && e.Holds(nil) && e.Eval(nil) == nil {
			t.Fatal("NA holds")
		}
	})
}
