package studies

import (
	"context"

	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/tuner"
)

// patientStorage lets a study outlive a restart of PostgreSQL.
type patientStorage struct{ tuner.Storage }

func (s patientStorage) Save(ctx context.Context, trial tuner.Trial) error {
	return outage.Retry(ctx, func() error { return s.Storage.Save(ctx, trial) })
}

func (s patientStorage) Finished(ctx context.Context, from, limit int) (trials []tuner.Trial, err error) {
	err = outage.Retry(ctx, func() (err error) {
		trials, err = s.Storage.Finished(ctx, from, limit)
		return err
	})
	return trials, err
}

type patientRuns struct{ program.Runs }

func (p patientRuns) Save(ctx context.Context, run program.Run) error {
	return outage.Retry(ctx, func() error { return p.Runs.Save(ctx, run) })
}
