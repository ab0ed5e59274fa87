package web

import (
	"context"
	"fmt"

	"github.com/rcptune/rcptune/internal/analysis/report"
	"github.com/rcptune/rcptune/internal/service/daemon"
	"github.com/rcptune/rcptune/store"
)

// card is a study's state, and what one of its tunings did.
type card struct {
	daemon.Status
	// Summary is nil before the first tuning.
	Summary *report.Summary
	// Advice says how a tuning that is not running goes on, and Command may follow it.
	Advice, Command string
	// Curve is the address of a running tuning's plot.
	Curve string
}

// API is the address under which the study's routes lie.
func (c card) API() string { return apiOf(c.Name) }

// IsRunning tells whether the tuning of the summary is.
func (c card) IsRunning() bool { return c.Summary != nil && c.Summary.Verdict == "running" }

// Trouble is the study's message, unless the summary already has it.
func (c card) Trouble() string {
	if c.Summary != nil && c.Summary.Error == c.Message {
		return ""
	}
	return c.Message
}

// cardOf takes a tuning of the study, or nil if there is none.
func (s *server) cardOf(ctx context.Context, status daemon.Status, tuning *store.Run) (card, error) {
	c := card{Status: status}
	if tuning == nil {
		return c, nil
	}
	summary, err := report.Summarise(ctx, s.Store, *tuning, &s.memo)
	if err != nil {
		return c, err
	}
	// The daemon clears a tuning's failure each time that it tries again.
	if summary.Outcome == report.Unfinished && status.State == "waiting" {
		summary = report.Failure(*tuning, status.Message, summary.Current)
	}
	c.Summary = &summary
	if summary.Outcome == report.Unfinished || summary.Outcome == report.Failed {
		c.explainUnfinished(*tuning)
	}
	return c, nil
}

func (c *card) explainUnfinished(tuning store.Run) {
	hasFailed := c.Summary.Outcome == report.Failed
	switch {
	case c.State == "running" && !hasFailed:
		c.Summary.Verdict = "running"
		c.Curve = fmt.Sprintf("%s/plots/%s?run=%d&at=%d", c.API(), report.LearningPlot(tuning), tuning.Run, report.Stage(tuning))
	case c.Unmanaged:
		c.explainResuming(tuning, hasFailed)
	case c.State == "paused":
		c.Advice = "The study is paused, and keeps its trials. Resume goes on from them."
	case hasFailed:
		c.Advice = "The daemon keeps trying. Once the cause is mended, the tuning goes on by itself."
	}
}

// explainResuming is for a tuning that no process is running.
func (c *card) explainResuming(tuning store.Run, hasFailed bool) {
	c.Advice = "Mend the cause, and then resume it"
	if !hasFailed {
		c.Summary.Verdict = "stopped"
		c.Advice = "Its process was stopped or has died. Nothing that it finished is lost. Resume it"
	}
	if c.Command = tuning.Command; c.Command != "" {
		c.Advice += " with the same command, folder and --db:"
	} else {
		c.Advice += " by starting what began it again: the daemon, with rcptune serve, or your script."
	}
}
