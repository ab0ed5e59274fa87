package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/internal/search/space"
	"github.com/rcptune/rcptune/internal/search/surrogate"
)

// Program is a target whose runs are so dear that a study has only hundreds.
type Program interface {
	Dimensions() space.Dimensions
	// Resolve drops the inactive parameters, and tells whether the rest is allowed.
	Resolve(params space.Params) (active space.Params, allowed bool)
	// Measure runs a configuration. A run that was made before must give its earlier
	// result. Calls may be concurrent.
	Measure(ctx context.Context, params space.Params, run Run, closing bool) (Measurement, error)
}

// Measurement is the result of a Program's run.
type Measurement struct {
	Cost  float64 // in any unit; +Inf rejects the configuration
	Share float64 // of the study's allowance that the run has used
}

// Relative returns by how many percent of their mean size one cost lies above another.
// It stays within ±200, so that no instance can decide alone.
func Relative(cost, other float64) float64 {
	switch {
	case cost == other:
		return 0
	case math.IsInf(cost, 1) || math.IsInf(other, 1):
		return math.Copysign(200, cost-other)
	}
	return 200 * ((cost/2 - other/2) / (math.Abs(cost)/2 + math.Abs(other)/2))
}

// Scarce is one tuning of a Program. It cannot afford to race each proposal, so a
// surrogate learns from all runs together, and proposes by Thompson sampling.
type Scarce struct {
	Program   Program
	Instances Roles
	Features  []string
	// Starts are tried first; there is at least one. The first is the default.
	Starts []space.Params
	// Incumbent, if set, gives the configuration that stays wherever nothing proves better.
	Incumbent Choice
	// Deterministic says that seeds make no difference.
	Deterministic bool

	Seed              uint64
	Width, MaxClasses int
	// Allowance is the share that is left to this study. Trials and Time are optional.
	Allowance float64
	Trials    int
	Time      time.Duration
	Finish    bool // run no new trial

	Storage  Storage
	Progress func(Progress)

	basis, additive *surrogate.Basis
	order           []*Instance // the training instances, in the order in which they come into use
	observations    []observation
	bySlot          map[int][]int   // their indexes
	rejected        map[string]bool // configurations, by key
	charged         map[string]bool // runs, by key
	spent           float64
	trials          int
	tree            *Tree // its leaves have no finalist yet
	grownOn         int   // observations
	clock           clock
}

// observation is a run of the search. Its slot is an instance with a seed: runs in one
// slot share their random numbers, and are compared only with each other.
type observation struct {
	params space.Params
	x      []float64
	slot   int
	cost   float64
}

const (
	runsPerTrial = 2
	// A new slot comes into use for every few trials.
	firstSlots    = 6
	trialsPerSlot = 3
)

// searchShare is the part of the allowance that the closing race leaves.
func (s *Scarce) searchShare() float64 {
	if s.Incumbent == nil {
		return 0.85
	}
	return 0.75
}

// slots returns those of a trial. They do not depend on the allowance, so a study can be extended.
func (s *Scarce) slots(number int) []int {
	count := firstSlots + number/trialsPerSlot
	if s.Deterministic {
		count = min(count, len(s.order))
	}
	// The later slots have fewer runs so far.
	rng := rand.New(rand.NewPCG(Derive(s.Seed, "slots", number), 0))
	slots := []int{count - 1 - number%min(count, 5), int(float64(count) * math.Sqrt(rng.Float64()))}
	if slots[0] == slots[1] {
		slots[1] = (slots[1] + count/2) % count
	}
	if number == 0 {
		slots = []int{0, 1, 2, 3, 4, 5}[:count]
	}
	return slices.Compact(slots)
}

func (s *Scarce) runOf(slot int) Run { return Run{s.order[slot%len(s.order)], slot / len(s.order)} }

// Explore runs trials, a generation at a time, until the search's part of the allowance
// or a limit is reached. Resuming is a replay, in which the Program repeats no run.
func (s *Scarce) Explore(ctx context.Context) error {
	dimensions := s.Program.Dimensions()
	s.basis, s.additive = surrogate.NewBasis(dimensions, 4, 48), surrogate.NewBasis(dimensions, 0, 0)
	s.order = NewSample(s.Instances[Training], len(s.Instances[Training]), 1, s.Seed).instances
	s.bySlot, s.rejected, s.charged, s.tree, s.clock.began = map[int][]int{}, map[string]bool{}, map[string]bool{}, new(Tree), time.Now()
	stored := replay{storage: s.Storage}
	// A small space can run out of new runs.
	for idle := 0; idle < 50 && (s.Trials == 0 || s.trials < s.Trials); idle++ {
		generation := make([]Trial, s.generationSize())
		fresh := false
		for i := range generation {
			trial, _, err := stored.take(ctx, s.trials+i)
			if err != nil {
				return err
			} else if generation[i] = (Trial{Number: s.trials + i, State: Running}); trial != nil {
				generation[i] = *trial
				s.clock.resume(trial.Elapsed)
			}
			fresh = fresh || trial == nil
		}
		if fresh && s.trials > 0 && (s.Finish || s.mustStop(len(generation))) {
			break
		}
		if s.regrow(1.4); fresh {
			s.propose(generation)
		}
		spent := s.spent
		if err := s.runGeneration(ctx, generation); err != nil {
			return err
		} else if s.spent > spent {
			idle = 0
		}
		s.report("searching")
	}
	if !slices.ContainsFunc(s.observations, func(o observation) bool { return !s.rejected[key(o.params)] }) {
		return errors.New("every configuration that was tried has been rejected")
	}
	return nil
}

// generationSize grows with the study, since each generation needs a new fit. The first
// trial runs alone, so that a broken program is found out at once.
func (s *Scarce) generationSize() int {
	size := max(s.Width, s.trials/40)
	if s.trials == 0 {
		return 1
	} else if s.Trials > 0 {
		return min(size, s.Trials-s.trials)
	}
	return size
}

func (s *Scarce) meanShare() float64 { return s.spent / float64(max(len(s.charged), 1)) }

func (s *Scarce) mustStop(trials int) bool {
	return s.spent+float64(trials*runsPerTrial)*s.meanShare() > s.searchShare()*s.Allowance+1e-9 ||
		s.Time > 0 && s.clock.elapsed().Seconds() > s.searchShare()*s.Time.Seconds()
}

func (s *Scarce) runGeneration(ctx context.Context, generation []Trial) error {
	var calls []call
	for _, trial := range generation {
		for _, slot := range s.slots(trial.Number) {
			calls = append(calls, call{trial.Params, s.runOf(slot)})
		}
	}
	costs, err := s.measure(ctx, calls, false)
	for _, trial := range generation {
		if err != nil {
			break
		}
		slots, isNew := s.slots(trial.Number), trial.State == Running
		s.observe(&trial, slots, costs)
		if costs = costs[len(slots):]; isNew {
			trial.Elapsed = s.clock.elapsed()
			err = s.Storage.Save(ctx, trial)
		}
	}
	return err
}

// observe learns from a trial's runs. Its value is how far its first run, which is on its
// own class, lies behind the best earlier one in that slot.
func (s *Scarce) observe(trial *Trial, slots []int, costs []float64) {
	trial.State, trial.Runs = Complete, len(slots)
	for i, at := range s.bySlot[slots[0]] {
		if behind := Relative(costs[0], s.observations[at].cost); i == 0 || behind > trial.Value {
			trial.Value = behind
		}
	}
	for i, slot := range slots {
		if math.IsInf(costs[i], 1) {
			trial.State, s.rejected[key(trial.Params)] = Pruned, true
		}
		s.bySlot[slot] = append(s.bySlot[slot], len(s.observations))
		s.observations = append(s.observations, observation{trial.Params, s.basis.Of(trial.Params), slot, costs[i]})
	}
	s.trials++
}

type call struct {
	params space.Params
	run    Run
}

// measure makes some runs side by side, and charges those that are new to the allowance.
func (s *Scarce) measure(ctx context.Context, calls []call, closing bool) ([]float64, error) {
	group, ctx := errgroup.WithContext(ctx)
	results, costs := make([]Measurement, len(calls)), make([]float64, len(calls))
	for i, c := range calls {
		group.Go(func() (err error) {
			results[i], err = s.Program.Measure(ctx, c.params, c.run, closing)
			return err
		})
	}
	err := group.Wait()
	for i, c := range calls {
		if costs[i] = results[i].Cost; !s.charged[c.key()] {
			s.charged[c.key()], s.spent = true, s.spent+results[i].Share
		}
	}
	return costs, err
}

func (c call) key() string { return key(c.params, c.run.Key, c.run.Replicate) }

func key(parts ...any) string { return fmt.Sprintln(parts...) }

func (s *Scarce) report(phase string) {
	elapsed, done := s.clock.elapsed(), s.spent/s.Allowance
	if s.Time > 0 {
		done = max(done, elapsed.Seconds()/s.Time.Seconds())
	}
	if s.Trials > 0 {
		done = max(done, s.searchShare()*float64(s.trials)/float64(s.Trials))
	}
	if done = min(max(done, 1e-4), 1); s.Progress != nil {
		s.Progress(Progress{phase, s.trials, done, time.Duration(float64(elapsed) * (1 - done) / done)})
	}
}
