package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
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
	if _, pause, every := strings.Cut(s.Schedule, "@every "); every {
		// The parser would make it a second.
		if length, err := time.ParseDuration(strings.TrimSpace(pause)); err == nil && length < time.Second {
			return nil, errors.New("@every needs a pause of at least a second")
		}
	}
	parsed, err := cron.ParseStandard(withSundayAsZero(s.Schedule))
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

var upToSeven = regexp.MustCompile(`^(?:([0-7])-)?7(?:/([1-7]))?$`)

// withSundayAsZero rewrites the days of the week that reach 7, which is Sunday to
// every cron but the parser.
func withSundayAsZero(schedule string) string {
	fields := strings.Fields(schedule)
	if len(fields) < 5 {
		return strings.TrimSpace(schedule)
	}
	var days []string
	for part := range strings.SplitSeq(fields[len(fields)-1], ",") {
		match := upToSeven.FindStringSubmatch(part)
		if match == nil {
			days = append(days, part)
			continue
		}
		for day := cmp.Or(match[1], "7")[0] - '0'; day <= 7; day += cmp.Or(match[2], "1")[0] - '0' {
			days = append(days, fmt.Sprint(day%7))
		}
	}
	fields[len(fields)-1] = strings.Join(days, ",")
	return strings.Join(fields, " ")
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
