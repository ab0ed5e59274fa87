package search

import (
	"context"

	"github.com/rcptune/rcptune/internal/search/history"
)

// storedRuns is what the history held when the study began or resumed.
type storedRuns struct {
	byTrial map[int][]history.Entry // without their configurations, of which there may be very many
	// unreplayed are the runs that the search only learns from: an asynchronous study's, those that a
	// caller has told it, and those from a release that did not note their trials.
	unreplayed []history.Entry
	nextTrial  int
	// raced has the entries of an asynchronous study's final race.
	raced []history.Entry
	// isAsynchronous says that timing has had a part in some.
	isAsynchronous bool
	// hasEnded says that the search has already ended under the present limits.
	hasEnded bool
}

func (s *Study) closing() string {
	return Closing(Terms(s.traits.TuningBudget.String(), s.KeepGoing), s.Trials, s.Time)
}

func (s *Study) openHistory(ctx context.Context) (err error) {
	s.history = history.New()
	s.stored.byTrial = map[int][]history.Entry{}
	if s.Store == nil {
		return nil
	}
	var members []history.Member
	for role, instances := range s.traits.Instances {
		for _, in := range instances {
			members = append(members, history.Member{Key: in.Key, Name: in.Name, Role: Role(role).String()})
		}
	}
	if err := s.Store.Enrol(ctx, members); err != nil {
		return err
	}
	s.history, err = history.Open(ctx, s.Store, s.restore)
	return err
}

// restore charges at once the runs that a replay will not ask for again, such as
// the final race before an extension.
func (s *Study) restore(entry history.Entry) {
	s.Target.Recall(entry)
	s.stored.isAsynchronous = s.stored.isAsynchronous || entry.IsAsynchronous
	switch {
	case entry.Stage == history.EarlierStage:
		s.stored.unreplayed = append(s.stored.unreplayed, entry)
	case s.traits.Workers != nil:
		s.restoreAsynchronous(entry)
	case entry.Trial != nil:
		entry.Params = nil
		s.stored.byTrial[*entry.Trial] = append(s.stored.byTrial[*entry.Trial], entry)
	case entry.Closing == s.closing():
		s.stored.hasEnded = true
	default:
		s.account.Charge(entry.Results())
		if entry.Stage == history.SearchStage {
			s.stored.unreplayed = append(s.stored.unreplayed, entry)
		}
	}
}

// restoreAsynchronous charges every run, since the study may not ask for the same ones again.
func (s *Study) restoreAsynchronous(entry history.Entry) {
	s.account.Charge(entry.Results())
	if entry.Trial != nil {
		s.stored.nextTrial = max(s.stored.nextTrial, *entry.Trial+1)
	}
	switch {
	case entry.Stage == history.SearchStage:
		s.stored.unreplayed = append(s.stored.unreplayed, entry)
	case entry.Closing == s.closing():
		s.stored.hasEnded = true
		if entry.Stage == history.RaceStage {
			s.stored.raced = append(s.stored.raced, entry)
		}
	}
}

// finalBlocks makes the runs of a stage after the search, all of which are stored.
func (s *Study) finalBlocks(stage string, budget int, seed uint64) history.Blocks {
	return history.Blocks{
		History: s.history, Label: history.Label{Stage: stage, Closing: s.closing()},
		Budget: budget, Seed: seed, Size: s.Target.BlockSize(budget, s.trials), Made: s.meter(stage, budget), Workers: s.traits.Workers,
	}
}
