package report

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/rcptune/rcptune/internal/table"
	"github.com/rcptune/rcptune/internal/text"
	"github.com/rcptune/rcptune/policy"
)

// Class is a class of a policy in words, as pairs of a label and its text.
type Class struct {
	Name  string
	Facts [][2]string
}

// Explain describes a policy's own classes, each once, with all the cases that take it.
func Explain(p *policy.Policy) (classes []Class) {
	t := PolicyTable(p)
	conditions := slices.IndexFunc(t.Header, func(name string) bool { return name == "alpha" || name == "arguments" })
	for _, cells := range t.Cells(text.OneLine)[1:] {
		at := slices.IndexFunc(classes, func(c Class) bool { return c.Name == cells[0] })
		if at < 0 {
			at, classes = len(classes), append(classes, Class{Name: cells[0]})
			for c := conditions; c < len(cells); c++ {
				if cells[c] != "" {
					classes[at].Facts = append(classes[at].Facts, [2]string{t.Header[c], cells[c]})
				}
			}
		}
		when := slices.DeleteFunc(slices.Compact(cells[1:conditions]), func(part string) bool { return part == "any" })
		first := slices.IndexFunc(classes[at].Facts, func(fact [2]string) bool { return fact[0] != "for" && fact[0] != "or" })
		if first < 0 {
			first = len(classes[at].Facts)
		}
		classes[at].Facts = slices.Insert(classes[at].Facts, first, [2]string{[]string{"for", "or"}[min(first, 1)], cmp.Or(strings.Join(when, ", "), "any")})
	}
	return classes
}

// Describe writes a policy and its scores for a window of some width.
func Describe(p *policy.Policy, width int) string {
	var b strings.Builder
	paragraph := func(format string, args ...any) { b.WriteString(Wrap("", fmt.Sprintf(format, args...), width) + "\n") }
	paragraph("Policy %s", p.Name)
	for _, class := range Explain(p) {
		b.WriteString(Wrap("", "Class "+class.Name, width))
		for _, fact := range class.Facts {
			label := fmt.Sprintf("  %-6s ", fact[0])
			if fact[0] == "arguments" {
				b.WriteString(label + fact[1] + "\n") // on one line, so that it can be pasted
			} else {
				b.WriteString(Wrap(label, fact[1], width))
			}
		}
		b.WriteString("\n")
	}
	record := p.Provenance
	if record == nil || record.HeldOut == nil {
		return b.String()
	}
	paragraph("Tuned%s with %d trials and seed %d, on %d training and %d validation instances.", inSpace(p), record.Trials, record.Seed, record.Training, record.Validation)
	if flags := restrictions(p); flags != "" {
		paragraph("Restricted by %s.", flags)
	}
	scores := record.HeldOut
	// A shipped policy's scores compare it with the one that it has replaced.
	if shipped, _ := policy.Shipped(p.Name); reflect.DeepEqual(shipped, p) {
		scores = slices.DeleteFunc(slices.Clone(scores), func(s policy.Score) bool { return s.Method == "shipped" })
	} else {
		paragraph("%s", strings.Join(Headline(p), " "))
	}
	paragraph("%s", ScoreCaption(p))
	if viewOfPolicy(p).hasBudgets() {
		b.WriteString(briefScores(scores, width))
	} else {
		b.WriteString(string(HeldOutTable(p).Text()) + "\n")
	}
	if sets := SetTable(p); sets != nil {
		paragraph(SetCaption)
		b.WriteString(string(sets.Text()) + "\n")
	}
	if steps := ablation(p); len(steps) > 0 {
		paragraph("From ASP to the tuned policy, with each step's gain:")
		b.WriteString(briefScores(steps, width))
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// briefScores is a table if that fits, and otherwise a list.
func briefScores(scores []policy.Score, width int) string {
	t, list := table.New("budget", "method", "mean", "gain"), ""
	for _, s := range scores {
		gain, line := "", fmt.Sprintf("%s: %.3f", s.Method, s.Deviation.Mean)
		if s.Gain != nil {
			gain = interval(*s.Gain)
			line += ", gain " + gain
		}
		t.Add(s.Budget, s.Method, table.Fixed(s.Deviation.Mean, 3), gain)
		list += Wrap(fmt.Sprint(s.Budget, "  "), line, width)
	}
	aligned := string(t.Text())
	if slices.ContainsFunc(strings.Split(aligned, "\n"), func(line string) bool { return runewidth.StringWidth(line) > width }) {
		return list + "\n"
	}
	return aligned + "\n"
}

// Wrap breaks words into lines that hang from a label.
func Wrap(label, words string, width int) string {
	indent := runewidth.StringWidth(label)
	wrapped := label
	used := indent
	for _, phrase := range phrases(words) {
		size := runewidth.StringWidth(phrase)
		if used > indent && used+1+size > width {
			wrapped += "\n" + strings.Repeat(" ", indent)
			used = indent
		} else if used > indent {
			wrapped += " "
			used++
		}
		wrapped += phrase
		used += size
	}
	return wrapped + "\n"
}

// phrases splits a text into words, but keeps a comparison together.
func phrases(words string) (list []string) {
	isJoined := false
	for word := range strings.FieldsSeq(text.OneLine(words)) {
		isSign := slices.Contains([]string{"<", "≤", ">"}, word)
		if list != nil && (isSign || isJoined) {
			list[len(list)-1] += " " + word
		} else {
			list = append(list, word)
		}
		isJoined = isSign
	}
	return list
}
