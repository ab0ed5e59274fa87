package table

import (
	"strings"
	"testing"

	"github.com/rcptune/rcptune/internal/fixture"
)

func sample() *Table {
	t := New("name", "value")
	t.Add("=1+1|世界", Fixed(-0.0004, 2))
	t.Add("a\nb_", nil)
	return t
}

func TestEachFormatKeepsTextAsText(t *testing.T) {
	for got, want := range map[string]string{
		string(sample().Text()):     "name       value\n=1+1|世界   0.00\na b_\n",
		string(sample().CSV()):      "name,value\n'=1+1|世界,-0.0004\n\"a\nb_\",\n",
		string(sample().Markdown()): "| name | value |\n| --- | ---: |\n| =1+1\\|世界 | 0.00 |\n| a b\\_ |  |\n",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALongWideTableKeepsEveryRowOnSomePage(t *testing.T) {
	long := New("row", "words")
	for i := range 90 {
		long.Add(i, strings.Repeat("some_words & more ", 9)+"end")
	}
	pages := long.LaTeX()
	if rows := strings.Count(strings.Join(pages, ""), " end "); len(pages) < 2 || rows != 90 {
		t.Errorf("%d rows on %d pages", rows, len(pages))
	}
	fixture.Typeset(t, pages...)
}
