package web

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
)

// side is one of two policies that are compared, chosen as VERSION:STUDY.
type side struct {
	Field, Choice, Label string
	Policy               *policy.Policy
	Headline             []string
}

func (s side) scoredRuns() (runs int) {
	if record := s.Policy.Provenance; record != nil {
		for _, score := range record.HeldOut {
			runs = max(runs, score.Instances*score.Seeds)
		}
	}
	return runs
}

type versionChoice struct {
	Value, Label string
	against      string // the Value of the version that it was judged against, or its own
}

const shownChanges = 400

func (s *server) comparePage(w http.ResponseWriter, r *http.Request) (err error) {
	var page struct {
		Choices []versionChoice
		Sides   []side
		Changes []studies.Change
		Hidden  int
		// Headline stands for both sides if they are the same policy, which must not get two verdicts.
		Headline []string
	}
	if page.Choices, err = s.versionChoices(r.Context()); err != nil {
		return err
	} else if len(page.Choices) == 0 {
		return render(w, "compare.html", page)
	}
	last := page.Choices[len(page.Choices)-1]
	for i, field := range []string{"a", "b"} {
		chosen := side{Field: field, Choice: cmp.Or(r.URL.Query().Get(field), []string{last.against, last.Value}[i])}
		digits, study, _ := strings.Cut(chosen.Choice, ":")
		chosen.Label = study + ", version " + digits
		if chosen.Policy, err = s.chosenPolicy(r.Context(), chosen.Choice); err != nil {
			return err
		}
		chosen.Headline = report.Headline(chosen.Policy)
		page.Sides = append(page.Sides, chosen)
	}
	changes := studies.Changes(page.Sides[0].Policy, page.Sides[1].Policy)
	if len(changes) == 0 {
		page.Headline = slices.MaxFunc(page.Sides, func(a, b side) int { return a.scoredRuns() - b.scoredRuns() }).Headline
	}
	page.Changes = changes[:min(len(changes), shownChanges)]
	page.Hidden = len(changes) - len(page.Changes)
	for i := len(page.Changes) - 1; i > 0; i-- {
		if changes[i].Where == changes[i-1].Where {
			changes[i].Where = "" // it stands once, above its changes
		}
	}
	return render(w, "compare.html", page)
}

func (s *server) versionChoices(ctx context.Context) (choices []versionChoice, _ error) {
	names, err := s.Store.Names(ctx)
	for _, name := range names {
		versions, err := s.Store.Versions(ctx, name)
		if err != nil {
			return nil, err
		}
		for _, v := range withRivals(versions) {
			number := v.Version.Version
			label := fmt.Sprintf("%s, version %d (%s, %s)", name, number, fateOf(v.Version), v.CreatedAt.Local().Format("2 Jan 15:04"))
			choices = append(choices, versionChoice{fmt.Sprint(number, ":", name), label, fmt.Sprint(cmp.Or(v.Against, number), ":", name)})
		}
	}
	return choices, err
}

func fateOf(v store.Version) string {
	switch {
	case v.IsRollback():
		return "a rollback"
	case v.Accepted:
		return "accepted"
	}
	return "rejected"
}

func (s *server) chosenPolicy(ctx context.Context, choice string) (*policy.Policy, error) {
	digits, name, _ := strings.Cut(choice, ":")
	which, err := number("version", digits, 0, 1, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	version, err := s.Store.Version(ctx, name, which)
	if err != nil {
		return nil, err
	}
	return version.Policy()
}
