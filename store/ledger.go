package store

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/rcptune/rcptune/internal/search/history"
	"github.com/rcptune/rcptune/internal/text"
)

type entryRow struct {
	StudyID int64
	Number  int
	Entry   history.Entry `gorm:"serializer:json"`
}

func (entryRow) TableName() string { return "ledger" }

type roleRow struct {
	StudyID int64
	history.Member
}

func (roleRow) TableName() string { return "roles" }

// Ledger holds the target's runs in one run of a study. It implements tuner.Ledger.
type Ledger Trials

// Ledger returns that of the study's run with this ID.
func (s *Store) Ledger(run int64) Ledger { return Ledger{s, run} }

// Add implements tuner.Ledger.
func (l Ledger) Add(ctx context.Context, entry history.Entry) error {
	return l.store.write(ctx, func(tx *gorm.DB) error {
		return tx.Clauses(clause.OnConflict{DoNothing: true}).Create(&entryRow{l.run, entry.Number, entry}).Error
	})
}

// Each implements tuner.Ledger. The runs that an earlier release has stored come first.
func (l Ledger) Each(ctx context.Context, visit func(history.Entry)) error {
	// An entry of the sampler holds up to a thousand runs.
	const entriesAtOnce = 200
	earlier, err := programRuns(l).stored(ctx)
	if err != nil {
		return err
	}
	for _, run := range earlier {
		entry := run.Entry()
		entry.Number = -1
		visit(entry)
	}
	for from := 0; ; {
		var rows []entryRow
		err := l.store.db.WithContext(ctx).Where("study_id = ? AND number >= ?", l.run, from).Order("number").Limit(entriesAtOnce).Find(&rows).Error
		if err != nil || len(rows) == 0 {
			return l.store.explain(err)
		}
		for _, row := range rows {
			row.Entry.Number = row.Number
			visit(row.Entry)
			from = row.Number + 1
		}
	}
}

// Enrol implements tuner.Ledger.
func (l Ledger) Enrol(ctx context.Context, members []history.Member) error {
	rows := make([]roleRow, len(members))
	for i, member := range members {
		member.Name = text.Name(member.Name)
		rows[i] = roleRow{l.run, member}
	}
	return l.store.write(ctx, func(tx *gorm.DB) error {
		if err := tx.Where("study_id = ?", l.run).Delete(new(roleRow)).Error; err != nil {
			return err
		}
		return tx.CreateInBatches(rows, insertBatch).Error
	})
}

// Members returns the instances that Enrol has stored, by name.
func (l Ledger) Members(ctx context.Context) ([]history.Member, error) {
	members, err := inPages(-1, func(last *history.Member, size int) (page []history.Member, _ error) {
		after := cmp.Or(last, new(history.Member)).Key
		err := l.store.db.WithContext(ctx).Model(roleRow{}).Where("study_id = ? AND key > ?", l.run, after).Order("key").Limit(size).Find(&page).Error
		return page, err
	})
	slices.SortStableFunc(members, func(a, b history.Member) int { return strings.Compare(a.Name, b.Name) })
	return members, l.store.explain(err)
}
