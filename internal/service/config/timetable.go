package config

import (
	"errors"
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // lab machines and containers may lack the zone files

	"github.com/robfig/cron/v3"
)

// Timetable returns the study's cron schedule, or nil if it has none.
func (s Study) Timetable() (cron.Schedule, error) {
	if s.Schedule == "" {
		return nil, nil
	}
	if strings.Contains(s.Schedule, "TZ=") && !strings.Contains(strings.TrimSpace(s.Schedule), " ") {
		return nil, errors.New("the time zone must be followed by a cron expression") // the parser would panic
	}
	parsed, err := cron.ParseStandard(strings.TrimSpace(s.Schedule))
	if err != nil {
		return nil, fmt.Errorf("not a cron expression such as \"0 22 * * *\": %w", err)
	}
	spec, isCalendar := parsed.(*cron.SpecSchedule)
	if !isCalendar {
		return parsed, nil
	}
	w := wallClock{spec, spec.Location}
	if s.Timezone != "" {
		if w.zone, err = time.LoadLocation(s.Timezone); err != nil {
			return nil, err
		}
	}
	if spec.Location = time.UTC; w.Next(time.Now()).IsZero() {
		return nil, fmt.Errorf("%q never comes", s.Schedule)
	}
	return w, nil
}

// wallClock fires once for each matching reading of the clock on the wall. The
// cron library alone would skip a time that summer time leaves out, and run one
// that it repeats twice.
type wallClock struct {
	spec *cron.SpecSchedule // in UTC, which stands for the wall
	zone *time.Location
}

func (w wallClock) Next(after time.Time) time.Time {
	// Starting a little early finds a left-out time that has been moved to later.
	for reading := w.reading(after).Add(-3 * time.Hour); ; {
		if reading = w.spec.Next(reading); reading.IsZero() {
			return reading
		}
		if moment := w.moment(reading); moment.After(after) {
			return moment
		}
	}
}

func (w wallClock) reading(moment time.Time) time.Time {
	_, offset := moment.In(w.zone).Zone()
	return moment.UTC().Add(time.Duration(offset) * time.Second)
}

// moment returns when the wall first shows a reading or, if it never does, when
// it would have without the change.
func (w wallClock) moment(reading time.Time) time.Time {
	under := func(days int) time.Time {
		_, offset := reading.AddDate(0, 0, days).In(w.zone).Zone()
		return reading.Add(-time.Duration(offset) * time.Second).In(w.zone)
	}
	before, after := under(-1), under(1)
	if !w.reading(before).Equal(reading) && w.reading(after).Equal(reading) {
		return after
	}
	return before
}
