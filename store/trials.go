package store

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/rcptune/rcptune/tuner"
)

type trialRow struct {
	StudyID    int64 `gorm:"primaryKey;autoIncrement:false"`
	Number     int   `gorm:"primaryKey;autoIncrement:false"`
	State      tuner.State
	Budget     int
	Niche      string
	Params     map[string]any `gorm:"serializer:json"`
	Value      float64
	Difference float64
	Runs       int
	Schedules  int64
	Elapsed    time.Duration
	Proposer   string
}

func (trialRow) TableName() string { return "trials" }

// Trials holds the trials of one run. It implements tuner.Storage.
type Trials struct {
	store *Store
	run   int64
}

// Trials returns the trials of the run with this ID.
func (s *Store) Trials(run int64) Trials { return Trials{s, run} }

// Save implements tuner.Storage.
func (t Trials) Save(ctx context.Context, trial tuner.Trial) error {
	row := trialRow{t.run, trial.Number, trial.State, trial.Budget, trial.Niche, trial.Params, trial.Value, trial.Difference, trial.Runs, trial.Schedules, trial.Elapsed, trial.Proposer}
	return t.store.write(ctx, func(tx *gorm.DB) error { return tx.Clauses(clause.OnConflict{UpdateAll: true}).Create(&row).Error })
}

// Finished implements tuner.Storage.
func (t Trials) Finished(ctx context.Context, from, limit int) ([]tuner.Trial, error) {
	// Written as an exclusion, the test keeps the planner on the primary key.
	return t.find(t.query(ctx).Where("number >= ? AND state NOT IN ?", from, []tuner.State{tuner.Running, tuner.Failed}).Order("number").Limit(limit))
}

// List returns up to limit trials of any state, from number from on. A negative
// limit means all.
func (t Trials) List(ctx context.Context, from, limit int) ([]tuner.Trial, error) {
	return t.find(t.query(ctx).Where("number >= ?", from).Order("number").Limit(limit))
}

// Overview returns about limit finished trials, evenly spread over the run.
func (t Trials) Overview(ctx context.Context, limit int) ([]tuner.Trial, error) {
	return t.Spread(ctx, 0, limit)
}

// Spread is Overview for one budget, or for all if that is 0.
func (t Trials) Spread(ctx context.Context, budget, limit int) ([]tuner.Trial, error) {
	var all, numbers []int
	if err := t.finishedAt(ctx, budget).Pluck("number", &all).Error; err != nil {
		return nil, t.store.explain(err)
	}
	slices.Sort(all)
	for i, count := 0, min(limit, len(all)); i < count; i++ {
		numbers = append(numbers, all[i*len(all)/count])
	}
	return t.find(t.query(ctx).Where("number IN ?", numbers).Order("number"))
}

// Before returns a budget's last finished trials below a number, the latest first, and the
// schedules that all of those below it have built.
func (t Trials) Before(ctx context.Context, budget, number, limit int) (trials []tuner.Trial, schedules int64, err error) {
	earlier := func() *gorm.DB { return t.finishedAt(ctx, budget).Where("number < ?", number) }
	if err := earlier().Select("COALESCE(SUM(schedules), 0)").Scan(&schedules).Error; err != nil {
		return nil, 0, t.store.explain(err)
	}
	trials, err = t.find(earlier().Order("number DESC").Limit(limit))
	return trials, schedules, err
}

// Sorted returns a page of a budget's finished trials, or of all if that is 0, by one of
// number, value, difference and runs.
func (t Trials) Sorted(ctx context.Context, budget int, by string, descending bool, offset, limit int) ([]tuner.Trial, error) {
	order := clause.OrderBy{Columns: []clause.OrderByColumn{{Column: clause.Column{Name: by}, Desc: descending}, {Column: clause.Column{Name: "number"}}}}
	var numbers []int
	if err := t.finishedAt(ctx, budget).Order(order).Offset(offset).Limit(limit).Pluck("number", &numbers).Error; err != nil {
		return nil, t.store.explain(err)
	}
	return t.find(t.query(ctx).Where("number IN ?", numbers).Order(order))
}

// finishedAt names the budget even where any will do, which keeps the planner on the brief index.
func (t Trials) finishedAt(ctx context.Context, budget int) *gorm.DB {
	query := t.query(ctx).Where("state NOT IN ?", []tuner.State{tuner.Running, tuner.Failed})
	if budget == 0 {
		return query.Where("budget > 0")
	}
	return query.Where("budget = ?", budget)
}

func (t Trials) query(ctx context.Context) *gorm.DB {
	return t.store.db.WithContext(ctx).Model(trialRow{}).Where("study_id = ?", t.run)
}

func (t Trials) find(query *gorm.DB) ([]tuner.Trial, error) {
	var rows []trialRow
	err := query.Find(&rows).Error
	trials := make([]tuner.Trial, len(rows))
	for i, r := range rows {
		trials[i] = tuner.Trial{
			Number: r.Number, State: r.State, Budget: r.Budget, Niche: r.Niche, Params: r.Params,
			Value: r.Value, Difference: r.Difference, Runs: r.Runs, Schedules: r.Schedules, Elapsed: r.Elapsed, Proposer: r.Proposer,
		}
	}
	return trials, t.store.explain(err)
}
