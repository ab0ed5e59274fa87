package studies

import (
	"context"

	"github.com/rcptune/rcptune/internal/database/outage"
	"github.com/rcptune/rcptune/internal/search/history"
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

type patientLedger struct{ tuner.Ledger }

func (l patientLedger) Add(ctx context.Context, entry history.Entry) error {
	return outage.Retry(ctx, func() error { return l.Ledger.Add(ctx, entry) })
}

func (l patientLedger) Enrol(ctx context.Context, members []history.Member) error {
	return outage.Retry(ctx, func() error { return l.Ledger.Enrol(ctx, members) })
}

func (l patientLedger) Each(ctx context.Context, visit func(history.Entry)) error {
	visited := 0
	return outage.Retry(ctx, func() error {
		position := 0
		return l.Ledger.Each(ctx, func(entry history.Entry) {
			position++
			if position > visited {
				visited = position
				visit(entry)
			}
		})
	})
}
