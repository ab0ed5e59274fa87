package cluster

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
)

func TestAnOutageIsOneLineAndItsEndAnother(t *testing.T) {
	var lines strings.Builder
	var fault error
	handler := slog.NewTextHandler(&lines, nil)
	l := &link{log: slog.New(handler), ping: func(context.Context) error { return fault }}
	river := slog.New(quiet{handler, l})

	river.Error("a fault of its own")
	fault = errors.New("connection refused")
	for range 10 {
		river.Error("noise")
		l.check(t.Context())
	}
	fault = nil
	l.check(t.Context())
	river.Error("noise")

	got := strings.Split(strings.TrimSpace(lines.String()), "\n")
	if len(got) != 3 || !strings.Contains(got[0], "of its own") || !strings.Contains(got[1], "out of reach") || !strings.Contains(got[2], "is back") {
		t.Errorf("logged %q", got)
	}
}
