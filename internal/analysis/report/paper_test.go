package report

import (
	"regexp"
	"testing"
)

func TestAMethodCitesInWordsAndInLaTeX(t *testing.T) {
	m := Method("ASP [@kolischdrexl1996] at 5 % and α.")
	if got := m.inWords(); got != "ASP (Kolisch and Drexl, 1996) at 5 % and α." {
		t.Errorf("got %q", got)
	}
	if got := m.inLaTeX(); got != "ASP~\\cite{kolischdrexl1996} at 5 \\% and $\\alpha$.\n" {
		t.Errorf("got %q", got)
	}
}

func TestEachReferenceHasItsAuthors(t *testing.T) {
	entries := regexp.MustCompile(`(?m)^@\w+\{(\w+),`).FindAllStringSubmatch(string(references), -1)
	for _, entry := range entries {
		if authors[entry[1]] == "" || len(entries) != len(authors) {
			t.Errorf("%s of %d entries has no authors among %d", entry[1], len(entries), len(authors))
		}
	}
}
