package scenario

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rcptune/rcptune/internal/text"
)

// Aspects describes, part by part, what Fingerprint identifies.
func (s *Scenario) Aspects() map[string]string {
	aspects := map[string]string{
		"deterministic": fmt.Sprint(s.Deterministic),
		"digits":        fmt.Sprint(s.digits),
		"bounds":        fmt.Sprintf("at most %g with penalty %g, capping %t to %d decimals", s.Bounds.Max, s.Bounds.Penalty, s.Bounds.Capping, s.Bounds.Digits),
		"runner":        text.Name(filepath.Base(s.runner)) + " " + strings.Join(strings.Fields(s.arguments), " "),
	}
	var order []string
	for _, p := range s.parameters {
		aspects["parameter "+p.Name] = p.describe()
		order = append(order, p.Name)
	}
	aspects["the list of parameters"] = strings.Join(order, ", ")
	for _, r := range s.forbidden {
		aspects["the forbidden combination "+r.Source()] = "forbidden"
	}
	for i, params := range s.Initial {
		name := "the default"
		if i > 0 {
			name = fmt.Sprint("starting configuration ", i+1)
		}
		aspects[name] = cmp.Or(text.CommandLine(s.Args(params)), "no arguments")
	}
	return aspects
}

func (p *parameter) describe() string {
	words := fmt.Sprintf("%q from %g to %g", p.prefix, p.Low, p.High)
	if p.Choices != nil {
		words = fmt.Sprintf("%q one of %q", p.prefix, p.Choices)
	}
	for _, trait := range []struct {
		holds bool
		word  string
	}{{p.Integer, "whole"}, {p.Log, "logarithmic"}, {p.Ordered, "ordered"}} {
		if trait.holds {
			words += ", " + trait.word
		}
	}
	for _, condition := range p.conditions {
		words += ", if " + condition.Source()
	}
	return words
}
