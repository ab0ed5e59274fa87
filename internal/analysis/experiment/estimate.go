package experiment

import (
	"time"

	"github.com/rcptune/rcptune/internal/analysis/curves"
)

// estimate knows an experiment's work from a rehearsal, in which every measurement is free.
type estimate struct {
	design Design
	report func(done float64, left time.Duration) // or nil
	began  time.Time

	total, done, fresh float64 // of which the last was not in the journal
	// sizes are what the pilots have found. While awaitsSizes, the total is a guess, and no time is promised.
	sizes       []int
	awaitsSizes bool
}

// rehearse adds the work that is left to what is done.
func (e *estimate) rehearse(t execution) {
	e.total = e.done
	t.meter = &curves.Meter{Rehearse: true, Done: func(work float64, _ bool) { e.total += work }}
	e.design(&t)
}

func (e *estimate) add(work float64, recalled bool) {
	const almostDone = 0.99 // since the report is still to be written
	e.done += work
	if recalled || e.report == nil {
		return
	}
	e.fresh += work
	if e.awaitsSizes {
		e.report(0, 0)
		return
	}
	e.report(min(e.done/e.total, almostDone), time.Duration(float64(time.Since(e.began))*max(e.total-e.done, 0)/e.fresh))
}

// sampleSizes runs some pilots, and then rehearses the rest with what they have found.
func (t *execution) sampleSizes(pilots func() []int) []int {
	e := t.estimate
	if e.sizes != nil {
		return e.sizes
	}
	e.awaitsSizes = true
	sizes := pilots()
	if !t.meter.Rehearse {
		e.sizes = sizes
		e.awaitsSizes = false
		e.rehearse(*t)
	}
	return sizes
}
