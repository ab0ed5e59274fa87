package search

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Ledger keeps the runs of one tuning, and its instances' roles.
type Ledger interface {
	// Enrol stores the instances, in place of any stored before.
	Enrol(ctx context.Context, members []Member) error
	// Each visits the entries in the order of their numbers.
	Each(ctx context.Context, visit func(Entry)) error
	// Add must be durable when it returns, and may be repeated. Calls may be concurrent.
	Add(ctx context.Context, entry Entry) error
}

// Member is an instance with its role.
type Member struct {
	Key  string `json:"hash"`
	Name string `json:"instance"`
	Role string `json:"role"`
}

// Entry is some runs of one configuration.
type Entry struct {
	Number int    `json:"-"`
	Key    string `json:"key"` // the algorithm's, for the batch
	Label
	Budget   int          `json:"budget"`
	Params   space.Params `json:"params,omitempty"`
	Outcomes []Outcome    `json:"outcomes"`
}

// Label says what an entry's runs were made for.
type Label struct {
	Stage string `json:"stage"`
	// Trial is set in the search, except by the release that did not note it.
	Trial *int `json:"trial,omitempty"`
	// Closing and Method are set in the later stages.
	Closing string `json:"closing,omitempty"`
	Method  string `json:"method,omitempty"`
}

// mostInEntry bounds what an interruption loses of a cheap target's runs.
const mostInEntry = 1000

// ledger makes each batch of runs once, however often it is asked for or the study resumed.
type ledger struct {
	store   Ledger // may be nil
	closing string

	mu      sync.Mutex
	batches map[string]*madeBatch // by key
	scored  map[scoreRow]bool
	next    int

	// Of the entries that were there at the start:
	inherited  []Entry         // of searches that did not note their trials
	byTrial    map[int][]Entry // without their configurations
	firstTrial int
	past       []Entry // all but those of this closing, likewise
	isClosing  bool
	checks     map[string]bool // of convergence, by method
}

// madeBatch is a batch that has been asked for. The rest is set once done is closed.
type madeBatch struct {
	done     chan struct{}
	outcomes []Outcome
	err      error
}

// scoreRow is an entry under a method of the held-out table. Methods that make the same runs
// each get their own, so that the table can be worked out from the ledger.
type scoreRow struct{ key, closing, method string }

func (s *Study) openLedger(ctx context.Context) error {
	s.ledger = &ledger{
		store:      s.Ledger,
		closing:    Closing(Terms(s.traits.Allowance.String(), s.KeepGoing), s.Trials, s.Time),
		batches:    map[string]*madeBatch{},
		scored:     map[scoreRow]bool{},
		byTrial:    map[int][]Entry{},
		firstTrial: math.MaxInt,
		checks:     map[string]bool{},
	}
	if s.Ledger == nil {
		return nil
	}
	var members []Member
	for role, instances := range s.traits.Instances {
		for _, in := range instances {
			members = append(members, Member{in.Key, in.Name, Role(role).String()})
		}
	}
	if err := s.Ledger.Enrol(ctx, members); err != nil {
		return err
	}
	err := s.Ledger.Each(ctx, func(entry Entry) {
		s.Target.Recall(entry)
		s.ledger.restore(entry)
	})
	// The closing races before an extension count towards the total too.
	for _, entry := range s.ledger.past {
		if entry.Trial == nil {
			s.account.charge(entry.results())
		}
	}
	return err
}

func (l *ledger) restore(entry Entry) {
	batch := &madeBatch{done: make(chan struct{}), outcomes: entry.Outcomes}
	close(batch.done)
	l.batches[entry.Key] = batch
	l.next = max(l.next, entry.Number+1)
	if entry.Stage == ScoreStage {
		l.scored[scoreRow{entry.Key, entry.Closing, entry.Method}] = true
	}
	if entry.Stage == ConvergenceStage {
		l.checks[entry.Method] = true
	}
	if entry.Stage == SearchStage && entry.Trial == nil {
		l.inherited = append(l.inherited, entry)
	}
	entry.Params = nil // there may be very many
	if entry.Trial != nil {
		l.byTrial[*entry.Trial] = append(l.byTrial[*entry.Trial], entry)
		l.firstTrial = min(l.firstTrial, *entry.Trial)
	}
	if entry.Closing == l.closing {
		l.isClosing = true
	} else {
		l.past = append(l.past, entry)
	}
}

func (l *ledger) hasCheck(name string) bool { return l.checks[name] || l.checks[name+earlierSide] }

func (e Entry) results() []measured {
	results := make([]measured, len(e.Outcomes))
	for i, outcome := range e.Outcomes {
		results[i] = measured{Outcome: outcome, key: e.Key}
	}
	return results
}

func (s *Study) closingLabel(stage, method string) Label {
	return Label{Stage: stage, Closing: s.ledger.closing, Method: method}
}

// recorded returns the runner that goes through the ledger.
func (s *Study) recorded(label Label) runner {
	entrySize := mostInEntry
	if s.traits.Pace.runsSingly() {
		entrySize = 1
	}
	return func(ctx context.Context, algorithm Algorithm, batch Batch) ([]measured, error) {
		group, ctx := errgroup.WithContext(ctx)
		results := make([]measured, len(batch.Runs))
		for from := 0; from < len(batch.Runs); from += entrySize {
			part := batch
			part.Runs = batch.Runs[from:min(from+entrySize, len(batch.Runs))]
			group.Go(func() error {
				entry := Entry{Key: algorithm.Key(part), Label: label, Budget: part.Budget, Params: algorithm.Params()}
				outcomes, err := s.ledger.once(ctx, entry, func(stored <-chan struct{}) ([]Outcome, error) {
					defer s.metered(label.Stage, part)
					if len(part.Runs) == 1 {
						part.Stored = stored
					}
					return algorithm.Run(ctx, part)
				})
				for i, outcome := range outcomes {
					results[from+i] = measured{outcome, algorithm, entry.Key}
				}
				return err
			})
		}
		return results, group.Wait()
	}
}

// once returns an entry's outcomes. Only the first call for a key makes and stores them.
func (l *ledger) once(ctx context.Context, entry Entry, run func(stored <-chan struct{}) ([]Outcome, error)) ([]Outcome, error) {
	row := scoreRow{entry.Key, entry.Closing, entry.Method}
	batch, isNew, needsRow := l.claim(entry, row)
	if isNew {
		batch.outcomes, batch.err = run(batch.done)
		if batch.err == nil {
			entry.Outcomes = batch.outcomes
			batch.err = l.add(ctx, entry)
		}
		close(batch.done)
	}
	<-batch.done
	if batch.err != nil {
		l.forget(entry.Key, row)
		return nil, batch.err
	}
	if needsRow && !isNew {
		entry.Outcomes = batch.outcomes
		return batch.outcomes, l.add(ctx, entry)
	}
	return batch.outcomes, nil
}

func (l *ledger) claim(entry Entry, row scoreRow) (batch *madeBatch, isNew, needsRow bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if entry.Stage == ScoreStage && !l.scored[row] {
		l.scored[row] = true
		needsRow = true
	}
	if l.batches[entry.Key] == nil {
		l.batches[entry.Key] = &madeBatch{done: make(chan struct{})}
		isNew = true
	}
	return l.batches[entry.Key], isNew, needsRow
}

// forget lets a batch that was cut short be asked for again.
func (l *ledger) forget(key string, row scoreRow) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.batches, key)
	delete(l.scored, row)
}

func (l *ledger) add(ctx context.Context, entry Entry) error {
	l.mu.Lock()
	entry.Number = l.next
	l.next++
	if entry.Trial != nil {
		l.past = append(l.past, Entry{Key: entry.Key, Outcomes: entry.Outcomes})
	}
	l.mu.Unlock()
	if l.store == nil {
		return nil
	}
	// A run that has ended is kept, even if the study is being interrupted.
	saving, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, cancel) })()
	return l.store.Add(saving, entry)
}

// stored is the runner that makes no run, and fails if the ledger lacks one.
func (l *ledger) stored(_ context.Context, algorithm Algorithm, batch Batch) (results []measured, _ error) {
	for run := range slices.Chunk(batch.Runs, 1) {
		batch.Runs = run
		key := algorithm.Key(batch)
		l.mu.Lock()
		known := l.batches[key]
		l.mu.Unlock()
		if known == nil {
			return nil, errNotStored
		}
		<-known.done
		if known.err != nil {
			return nil, known.err
		}
		results = append(results, measured{known.outcomes[0], algorithm, key})
	}
	return results, nil
}
