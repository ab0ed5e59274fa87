package report

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/analysis/chart"
	"github.com/rcptune/rcptune/internal/analysis/curves"
	"github.com/rcptune/rcptune/policy"
	"github.com/rcptune/rcptune/store"
	"github.com/rcptune/rcptune/tuner"
)

// Study is what a study's report and its live plots are drawn from.
type Study struct {
	db     *store.Store
	run    store.Run
	policy *policy.Policy // the current one; nil if there is none yet
	number int            // its version
	source store.Run      // the run that produced it
}

// OpenStudy reads a study's latest run and its current policy.
func OpenStudy(ctx context.Context, db *store.Store, name string) (*Study, error) {
	run, err := db.Run(ctx, name, 0)
	if err != nil {
		return nil, err
	}
	s := &Study{db: db, run: run, source: run}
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

// Plot is one of a study's plots.
type Plot struct {
	Name, Heading, Text string
	// Live plots change with each trial or run, the others only with the policy.
	Live bool
	draw func(*Study, context.Context) (chart.Chart, error)
}

// Plots lists the plots that the study has data for.
func (s *Study) Plots() []Plot {
	plots := []Plot{
		{"progress", "Progress", "A race is against the best plan so far, and one that is won replaces it. A trial of the evolution strategy is a random change of that plan, so it is usually behind. The worst tenth of the trials is drawn at the top edge.", true, (*Study).progress},
		{"classes", "Classes over RF and RS", "Each point is an instance, marked with its class at the largest budget. Classes overlap here where other features tell them apart.", true, (*Study).classMap},
	}
	if s.run.Listed > 0 {
		return plots[:1]
	} else if s.policy == nil {
		return plots
	}
	plots = append(plots,
		Plot{"alpha", "The course of α", "α over the budget in each class, before any factor for parallel passes. A jump marks the start of elite guidance.", false, (*Study).alphaCourse},
		Plot{"passes", "The pass at each iteration", "The cycle of sampled passes in each class.", false, (*Study).passes})
	if s.policy.Provenance.HeldOut == nil {
		return plots
	}
	return append(plots,
		Plot{"convergence", "Convergence", "The best makespan so far, on up to 60 held-out instances with one seed.", false, (*Study).convergence},
		Plot{"ablation", "What mattered", "From ASP to the tuned policy, switching on one group of parameters at a time. Each gain is over the step before, on held-out instances, with its 95 % interval. A step can lose, since its values were tuned for use with the later ones. The steps are those of the commonest class; where there are several, the last step is what they gain over it.", false, (*Study).ablation})
}

// Draw returns a plot's chart.
func (s *Study) Draw(ctx context.Context, plot Plot) (chart.Chart, error) { return plot.draw(s, ctx) }

// Version returns the version of the study's current policy, or 0.
func (s *Study) Version() int { return s.number }

// Report returns the study's whole report.
func (s *Study) Report(ctx context.Context) (Report, error) {
	r := Report{Title: "Study " + s.run.Name, Answer: s.Answer()}
	if s.policy != nil {
		r.Parts = append(r.Parts,
			Part{Name: "held-out", Heading: "Held-out comparison", Table: HeldOutTable(s.policy), Text: ScoreCaption(s.policy)},
			Part{Name: "policy", Heading: "The policy", Table: PolicyTable(s.policy)})
		speed, err := s.speed(ctx)
		if err != nil {
			return r, err
		}
		r.Parts = append(r.Parts, speed)
	}
	for _, plot := range s.Plots() {
		c, err := s.Draw(ctx, plot)
		if err != nil {
			return r, err
		}
		part := Figure(plot.Name, plot.Heading, plot.Text, c)
		if plot.Name == "ablation" {
			part.Table, part.Folded = ScoreTable(ablation(s.policy)), true
		}
		r.Parts = append(r.Parts, part)
	}
	return r, nil
}

// Answer says in plain words how good the policy is.
func (s *Study) Answer() []string {
	if s.policy == nil {
		return []string{fmt.Sprintf("The study has %d finished trials, and no policy yet.", s.run.Trials)}
	}
	record := s.policy.Provenance
	return append(Headline(s.policy), fmt.Sprintf("This is version %d, from run %d: %d trials in space %s, on %d training, %d validation and %d held-out instances. %s",
		s.number, s.source.Run, record.Trials, s.policy.Space, record.Training, record.Validation, record.Test, Classes(s.policy)))
}

func (s *Study) largestBudget() int { return slices.Max(s.source.Settings.Budgets) }

// heldOut returns up to limit test instances, chosen by hash so that no family
// of names is favoured.
func (s *Study) heldOut(ctx context.Context, limit int) ([]*instance.Instance, error) {
	instances, err := s.db.Instances(ctx, s.source.Name, s.source.Run)
	instances = slices.DeleteFunc(instances, func(in *instance.Instance) bool { return !tuner.HeldOut(in) })
	instances = curves.ByHash(instances)
	return instances[:min(limit, len(instances))], err
}
