package program

import (
	"fmt"
	"sync"
	"time"

	"github.com/rcptune/rcptune/internal/search"
)

// health tells a broken program from bad configurations, and a run that hangs from a slow one.
type health struct {
	warn      func(message string)
	instances int
	// isPatient lets even the first configuration fail.
	isPatient bool

	mu             sync.Mutex
	worked, warned bool
	longest        float64         // seconds of a run that gave a cost
	failures       int             // in a row
	failedOn       map[string]bool // the instances of those
}

const (
	// mostFailures in a row, on more than one instance, mean that the program is broken.
	mostFailures = 20
	// Without a timeout in the scenario, a run hangs once it is past both of these.
	leastTimeout  = 5 * time.Minute
	timeoutFactor = 100
)

func (h *health) recall(o search.Outcome) {
	if o.Failure == "" {
		h.worked = true
		h.longest = max(h.longest, o.Wall)
	}
}

// timeout is 0 until a run has shown how long one takes.
func (h *health) timeout() time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.worked {
		return 0
	}
	return max(leastTimeout, time.Duration(timeoutFactor*h.longest)*time.Second)
}

// judge ends the study if the program seems broken. Otherwise a failure only rejects
// its configuration.
func (h *health) judge(o search.Outcome) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.recall(o)
	if o.Failure == "" || h.failedOn == nil {
		h.failures = 0
		h.failedOn = map[string]bool{}
	}
	if o.Failure == "" {
		return nil
	}
	h.failures++
	h.failedOn[o.Instance] = true
	switch {
	case !h.worked && !h.isPatient:
		return fmt.Errorf("the target runner failed on the first configuration: %s", o.Failure)
	case h.failures >= mostFailures && len(h.failedOn) >= min(2, h.instances):
		return fmt.Errorf("%d runs in a row have failed, the last so: %s", h.failures, o.Failure)
	case !h.warned:
		h.warned = true
		h.warn("a run failed, so its configuration is rejected, as later ones will be without a word: " + o.Failure)
	}
	return nil
}
