package report

import (
	"math"
	"sync"

	"github.com/rcptune/rcptune/store"
)

// Memo keeps what a study's plots have worked out, so that a live page need not do
// it again. The zero value is ready.
type Memo struct {
	mu     sync.Mutex
	values map[string]kept // by topic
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

// stage is the run's number of trials, rounded down while it runs, so that live plots
// change only when there is news.
func (s *Study) stage() int {
	if s.run.State == store.Finished || s.run.Trials < 20 {
		return s.run.Trials
	}
	return int(math.Pow(1.1, math.Floor(math.Log(float64(s.run.Trials))/math.Log(1.1))))
}
