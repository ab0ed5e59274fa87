package program_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rcptune/rcptune/internal/fixture"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/search/history"
)

// slowDisk is a ledger that counts the runs that have begun and are not yet stored.
type slowDisk struct {
	mu             sync.Mutex
	unstored, most int
}

func (d *slowDisk) count(change int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.unstored += change
	d.most = max(d.most, d.unstored)
}

func (*slowDisk) Enrol(context.Context, []history.Member) error   { return nil }
func (*slowDisk) Each(context.Context, func(history.Entry)) error { return nil }

func (d *slowDisk) Add(context.Context, history.Entry) error {
	time.Sleep(time.Second)
	d.count(-1)
	return nil
}

func TestASlowDiskLetsAKillLoseNoMoreRuns(t *testing.T) {
	const limit = 2
	task := numbered(t, 0, 30, "maxExperiments = 100")
	synctest.Test(t, func(t *testing.T) {
		disk := new(slowDisk)
		s := study(task, 1, func(x float64, _ int, _ string, _ program.Call) float64 {
			disk.count(1)
			return 1 + x
		})
		source := s.Target.(program.Source)
		source.Execute = source.Execute.Limited(limit)
		s.Target = source
		s.Ledger = disk
		if fixture.Must(s.Run(t.Context())); disk.most != limit {
			t.Errorf("%d runs were under way at once", disk.most)
		}
	})
}
