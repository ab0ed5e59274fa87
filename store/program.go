package store

import (
	"cmp"
	"context"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/rcptune/rcptune/internal/program"
	"github.com/rcptune/rcptune/internal/search/history"
)

type programRow struct {
	StudyID int64
	Key     string
	Record  program.Run `gorm:"serializer:json"`
}

func (programRow) TableName() string { return "program_runs" }

// programRuns holds what a user's program gave in one run of a study.
type programRuns Trials

// ProgramRuns returns the runs of a user's program in the study's run with this ID.
// Ledger has the same runs, and more about them.
func (s *Store) ProgramRuns(run int64) program.Runs { return programRuns{s, run} }

func (p programRuns) Save(ctx context.Context, run program.Run) error {
	return p.store.write(ctx, func(tx *gorm.DB) error {
		return tx.Clauses(clause.OnConflict{DoNothing: true}).Create(&programRow{p.run, run.Key, run}).Error
	})
}

func (p programRuns) All(ctx context.Context) (runs []program.Run, _ error) {
	seen := map[string]bool{}
	err := Ledger(p).Each(ctx, func(entry history.Entry) {
		if run, isProgram := program.RunOf(entry); isProgram && !seen[run.Key] {
			seen[run.Key] = true
			runs = append(runs, run)
		}
	})
	return runs, err
}

// stored returns the runs in the table that came before the ledger.
func (p programRuns) stored(ctx context.Context) (runs []program.Run, _ error) {
	rows, err := inPages(-1, func(last *programRow, size int) (rows []programRow, _ error) {
		after := cmp.Or(last, new(programRow)).Key
		err := p.store.db.WithContext(ctx).Where("study_id = ? AND key > ?", p.run, after).Order("key").Limit(size).Find(&rows).Error
		return rows, err
	})
	for _, row := range rows {
		runs = append(runs, row.Record)
	}
	slices.SortStableFunc(runs, func(a, b program.Run) int { return a.Configuration - b.Configuration })
	return runs, p.store.explain(err)
}
