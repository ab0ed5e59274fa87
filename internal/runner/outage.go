package runner

import (
	"context"

	"github.com/rcptune/rcptune/internal/dsn"
	"github.com/rcptune/rcptune/tuner"
)

// patientStorage lets a study outlive a restart of PostgreSQL.
type patientStorage struct{ tuner.Storage }

func (s patientStorage) Save(ctx context.Context, trial tuner.Trial) error {
	return dsn.ThroughOutages(ctx, func() error { return s.Storage.Save(ctx, trial) })
}

func (s patientStorage) Finished(ctx context.Context, from, limit int) (trials []tuner.Trial, err error) {
	err = dsn.ThroughOutages(ctx, func() (err error) {
		trials, err = s.Storage.Finished(ctx, from, limit)
		return err
	})
	return trials, err
}
