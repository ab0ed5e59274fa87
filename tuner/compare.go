package tuner

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/rcptune/rcptune/internal/search"
	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/target"
	"github.com/rcptune/rcptune/policy"
)

// Candidate is a policy or, if that is nil, a configuration. What the latter leaves out is as in the default.
type Candidate struct {
	Name   string
	Policy *policy.Policy
	Params map[string]any
}

// Measurement is a mean cost on the test instances, with its 95 % interval. They are nil if no run gave a cost.
type Measurement struct {
	Cost      *float64 `json:"cost"`
	Low       *float64 `json:"low"`
	High      *float64 `json:"high"`
	Instances int      `json:"instances"`
	Seeds     int      `json:"seeds"`
	// Failed counts the instances on which a run gave no cost. The mean leaves them out.
	Failed int `json:"failed"`
}

// Comparison is how one Candidate has done.
type Comparison struct {
	Name string `json:"name"`
	Measurement
	// Change is how far its mean lies above the first candidate's, in percent of that. Wins and Losses
	// count the instances on which it is better than the first, and worse.
	Change *policy.Estimate `json:"change,omitempty"`
	Wins   int              `json:"wins"`
	Losses int              `json:"losses"`
	// Verdict is "better" or "worse" if it clearly is so, and otherwise "no clear difference". The first has none.
	Verdict string             `json:"verdict,omitempty"`
	Figures map[string]float64 `json:"figures,omitempty"`
}

// Compare runs some candidates on a program's or function's test instances, with that many fresh seeds each.
// It stores nothing, and no limit of the study applies.
func (s Study) Compare(ctx context.Context, seeds int, candidates ...Candidate) (comparisons []Comparison, _ error) {
	b, err := s.newBench(seeds)
	if err != nil {
		return nil, err
	} else if len(candidates) == 0 {
		return nil, errors.New("there is nothing to compare")
	}
	contenders := make([]history.Contender, len(candidates))
	for i, candidate := range candidates {
		contenders[i].Method = fmt.Sprint(i) // names may repeat
		if contenders[i].Choice, err = b.choiceOf(candidate); err != nil {
			return nil, fmt.Errorf("%s: %w", candidate.Name, err)
		}
	}
	b.blocks.Made = s.countRuns(len(contenders) * len(b.tests) * b.seeds)
	table, err := b.measure(ctx, b.tests, contenders)
	if err != nil {
		return nil, err
	}
	figures := meanFigures(table, contenders)
	for c, candidate := range candidates {
		comparison := Comparison{Name: candidate.Name, Measurement: b.measurementOf(table, c), Figures: figures[contenders[c].Method]}
		if c > 0 {
			b.compareWithFirst(&comparison, table, c)
		}
		comparisons = append(comparisons, comparison)
	}
	return comparisons, nil
}

func (b *bench) compareWithFirst(comparison *Comparison, table history.Table, c int) {
	const first = 0
	units := independent(table)
	comparison.Change = change(asUsersHaveIt(b.scale, units).ByInstance(), first, c)
	comparison.Wins, comparison.Losses = winsAndLosses(units.ByInstance(), c, first)
	score := policy.Score{Change: comparison.Change, Difference: leadOver(units, first, c, difference), Maximized: b.scale.IsMaximised}
	switch {
	case score.IsClearGain():
		comparison.Verdict = "better"
	case score.IsClearLoss():
		comparison.Verdict = "worse"
	default:
		comparison.Verdict = "no clear difference"
	}
}

// bench measures a user's configurations, outside any study's runs.
type bench struct {
	target.Configurable
	scale  target.Scale
	blocks history.Blocks
	seeds  int
	tests  []*history.Instance
	warn   func(string)
}

func (s Study) newBench(seeds int) (*bench, error) {
	t, err := s.open()
	if err != nil {
		return nil, err
	}
	own, isConfigurable := t.target.(target.Configurable)
	switch {
	case !isConfigurable:
		return nil, errors.New("this is for a program or a function, and not for rcptune's own sampler")
	case seeds < 1:
		return nil, errors.New("it takes at least one seed")
	}
	traits := own.Traits()
	b := &bench{Configurable: own, scale: own.Scales()[0], seeds: seeds, warn: t.Warn, tests: traits.Instances[search.Test]}
	b.blocks = history.Blocks{History: history.New(), Budget: 1, Seed: history.Derive(s.Seed, "compare"), Size: 1}
	if traits.Deterministic {
		b.seeds = 1
	}
	if len(b.tests) == 0 {
		b.tests = slices.Concat(traits.Instances[:]...)
		if len(b.tests) > 1 {
			t.Warn("no instance is held out, so these figures are from those that a study tunes on")
		}
	}
	return b, nil
}

// countRuns reports each run as a trial, since a bench has no others. The total is 0 if it is not known.
func (s Study) countRuns(total int) func(int) {
	var mu sync.Mutex
	made := 0
	return func(runs int) {
		mu.Lock()
		defer mu.Unlock()
		made += runs
		now := Progress{Phase: "scoring", Trials: made}
		if total > 0 {
			now.Done = float64(made) / float64(total)
		}
		if s.Progress != nil {
			s.Progress(now)
		}
	}
}

// fit refuses a policy with a parameter that the target lacks, since it would then run another configuration under its name.
func (b *bench) fit(p *policy.Policy) (*policy.Policy, error) {
	dimensions := b.Space(1).Dimensions
	for _, class := range p.Classes {
		for _, name := range slices.Sorted(maps.Keys(class.Params)) {
			if !slices.ContainsFunc(dimensions, func(d space.Dimension) bool { return d.Name == name }) {
				return nil, fmt.Errorf("the policy sets %s, which is none of these parameters", name)
			}
		}
	}
	fitted := b.Fit(p)
	if fitted == nil {
		return nil, errors.New("the policy is not for these parameters' ranges and these features")
	}
	return fitted, nil
}

func (b *bench) choiceOf(candidate Candidate) (history.Choice, error) {
	if candidate.Policy == nil {
		params, err := b.Complete(numbersAsFloats(candidate.Params))
		return history.Always(b.Configure(params)), err
	}
	fitted, err := b.fit(candidate.Policy)
	if err != nil {
		return nil, err
	}
	return b.scale.Choice(fitted, 1), nil
}

func (b *bench) measure(ctx context.Context, instances []*history.Instance, contenders []history.Contender) (history.Table, error) {
	return history.Unbounded(b.blocks).Compare(ctx, history.InTurn(instances, b.seeds*len(instances)), 0, contenders...)
}

// independent lets the seeds of a single instance stand for instances, since it is then the only one that matters.
func independent(table history.Table) history.Table {
	if len(table.ByInstance()) > 1 {
		return table
	}
	apart := slices.Clone(table)
	for i := range apart {
		apart[i].Instance = new(history.Instance)
	}
	return apart
}

func (b *bench) measurementOf(table history.Table, c int) Measurement {
	score := summarise(asUsersHaveIt(b.scale, independent(table)), c, 1, "")
	m := Measurement{Instances: len(table) / b.seeds, Seeds: b.seeds, Failed: score.Rejected}
	if score.Rejected < score.Instances {
		m.Cost, m.Low, m.High = &score.Deviation.Mean, &score.Deviation.Low, &score.Deviation.High
	}
	return m
}
