package report

import (
	"fmt"
	"math"
	"sync"

	"github.com/rcptune/rcptune/store"
)

// Memo keeps what a study's plots have worked out, so that a live page need not do
// it again. The zero value is ready.
type Memo struct {
	mu      sync.Mutex
	values  map[string]kept // by topic
	drawing sync.Mutex
}

// kept is what was last worked out about a topic, and in which state of the study.
type kept struct {
	state string
	value any
}

// recall keeps one state of each topic, so that re-tunings do not pile up.
func recall[T any](m *Memo, topic, state string, compute func() (T, error)) (value T, err error) {
	const mostKept = 400
	m.mu.Lock()
	known, found := m.values[topic]
	m.mu.Unlock()
	if found && known.state == state {
		return known.value.(T), nil
	}
	if value, err = compute(); err != nil {
		return value, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil || len(m.values) >= mostKept {
		m.values = map[string]kept{}
	}
	m.values[topic] = kept{state, value}
	return value, nil
}

func (s *Study) stage() int { return Stage(s.run) }

// Stage is a tuning's number of trials, rounded down while it runs, so that live plots
// change only when there is news.
func Stage(tuning store.Run) int {
	if tuning.State == store.Finished || tuning.Trials < 20 {
		return tuning.Trials
	}
	return int(math.Pow(1.1, math.Floor(math.Log(float64(tuning.Trials))/math.Log(1.1))))
}

// identity tells tunings apart. Numbers and IDs come again after a study is deleted.
func (s *Study) identity() string { return fmt.Sprint(s.run.Run, ".", s.run.CreatedAt.UnixMicro()) }
