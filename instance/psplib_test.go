package instance_test

import (
	"regexp"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
)

func TestWhatAPSPLIBFileHoldsBeyondTheRCPSPIsRefusedByName(t *testing.T) {
	sm := string(fixture.Must(small().Encode("sm")))
	for want, source := range map[string]string{
		"the section DEADLINES is not supported": sm + "DEADLINES:\njobnr. deadline\n  2  5\n",
		"the section Time lags is not supported": sm + "Time lags:\n2 3 [-4]\n",
		"release dates are not supported":        regexp.MustCompile(`(MPM-Time\n +1 +\d+ +)0`).ReplaceAllString(sm, "${1}4"),
		"several projects are not supported":     regexp.MustCompile(`(projects +: +)1`).ReplaceAllString(sm, "${1}2"),
	} {
		_, err := instance.Parse("f.sm", []byte(source))
		fixture.WantError(t, err, want)
	}
	if _, err := instance.Parse("f.sm", []byte(sm+"Remarks:\nmade by hand\n")); err != nil {
		t.Error(err)
	}
}
