package report

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rcptune/rcptune/features"
	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
)

// Study is what a study's report and its live plots are drawn from.
type Study struct {
	db     *store.Store
	run    store.Run
	policy *policy.Policy // the current one; nil if there is none yet
	number int            // its version
	source store.Run      // the run that produced it
	memo   *Memo
}

// OpenStudy reads a study's latest run and its current policy.
func OpenStudy(ctx context.Context, db *store.Store, name string, memo *Memo) (*Study, error) {
	run, err := db.Run(ctx, name, 0)
	if err != nil {
		return nil, err
	}
	s := &Study{db: db, run: run, source: run, memo: memo}
	version, err := db.Version(ctx, name, 0)
	if errors.Is(err, store.ErrNotFound) {
		return s, nil
	} else if err != nil {
		return nil, err
	}
	if s.policy, err = version.Policy(); err != nil {
		return nil, err
	}
	s.number = version.Version
	s.source, err = db.Run(ctx, name, version.Run)
	return s, err
}

// Policy returns the study's current policy, or nil.
func (s *Study) Policy() *policy.Policy { return s.policy }

// Report returns the study's whole report.
func (s *Study) Report(ctx context.Context) (Report, error) {
	answer, err := s.Answer(ctx, nil)
	r := Report{Title: "Study " + s.run.Name, Answer: answer}
	if err != nil {
		return r, err
	}
	if s.policy != nil {
		r.Parts = append(r.Parts,
			Part{Name: "held-out", Heading: "Held-out comparison", Table: HeldOutTable(s.policy), Text: ScoreCaption(s.policy)},
			Part{Name: "policy", Heading: "The policy", Table: PolicyTable(s.policy), Classes: Explain(s.policy)})
		speed, err := s.speed(ctx)
		if err != nil {
			return r, err
		}
		r.Parts = append(r.Parts, speed)
	}
	for _, plot := range s.Plots() {
		c, err := plot.Draw(ctx)
		if err != nil {
			return r, err
		}
		part := Figure(plot.Name, plot.Heading, plot.Text, c)
		if part.Folded = plot.Folded; plot.Name == "ablation" {
			part.Table, part.Folded = ScoreTable(ablation(s.policy)), true
		}
		r.Parts = append(r.Parts, part)
	}
	return r, nil
}

// Answer says in plain words how good the current policy is, and on what it was judged.
// It warns of instances outside that: those that wait for the next run, or else the latest run's.
func (s *Study) Answer(ctx context.Context, waiting []features.Features) ([]string, error) {
	if s.policy == nil {
		return []string{fmt.Sprintf("The study has %d finished trials, and no policy yet.", s.run.Trials)}, nil
	}
	record := s.policy.Provenance
	answer := append(Headline(s.policy), fmt.Sprintf("This is version %d, from run %d: %d trials in space %s, on %d training, %d validation and %d held-out instances. %s",
		s.number, s.source.Run, record.Trials, s.policy.Space, record.Training, record.Validation, record.Test, Classes(s.policy)))
	if s.run.Data != s.source.Data && s.run.Listed > 0 {
		return append(answer, fmt.Sprintf("Warning: run %d has other instances or parameters, on which this version was not judged.", s.run.Run)), nil
	}
	judged, errJudged := s.db.Members(ctx, s.source.Name, s.source.Run)
	latest, errLatest := s.db.Members(ctx, s.run.Name, s.run.Run)
	if len(waiting) == 0 {
		for _, member := range latest {
			waiting = append(waiting, member.Features)
		}
	}
	if count := countOutside(judged, waiting); count > 0 {
		answer = append(answer, fmt.Sprintf("Warning: %d of the study's present %d instances lie outside the range of features that this version was judged on.", count, len(waiting)))
	}
	return answer, errors.Join(errJudged, errLatest)
}

func countOutside(judged []store.Member, present []features.Features) (count int) {
	ranges := map[string]policy.Range{}
	for _, name := range policy.FeatureNames() {
		ranges[name] = policy.Range{Min: math.Inf(1), Max: math.Inf(-1)}
		for _, member := range judged {
			value := policy.Value(name, member.Features, 0)
			ranges[name] = policy.Range{Min: min(ranges[name].Min, value), Max: max(ranges[name].Max, value)}
		}
	}
	for _, f := range present {
		if slices.ContainsFunc(policy.FeatureNames(), func(name string) bool {
			return policy.Value(name, f, 0) < ranges[name].Min || policy.Value(name, f, 0) > ranges[name].Max
		}) {
			count++
		}
	}
	return count
}

func (s *Study) largestBudget() int { return slices.Max(s.source.Settings.Budgets) }

// withRole returns up to limit of a run's instances, chosen by hash so that no family
// of names is favoured.
func (s *Study) withRole(ctx context.Context, run store.Run, role search.Role, limit int) ([]*instance.Instance, error) {
	members, err := s.db.Members(ctx, run.Name, run.Run)
	if err != nil {
		return nil, err
	}
	members = slices.DeleteFunc(members, func(m store.Member) bool { return search.RoleOf(m.Hash) != role })
	slices.SortFunc(members, func(a, b store.Member) int { return strings.Compare(a.Hash, b.Hash) })
	return s.db.Contents(ctx, members[:min(limit, len(members))])
}
