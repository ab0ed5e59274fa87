package store

import (
	"path/filepath"
	"reflect"
	"testing"

	"gorm.io/gorm"

	"github.com/rcptune/rcptune/internal/fixture"
)

func TestNoStatementReadsAWholeLongStudy(t *testing.T) {
	const count = stretchSize + 3*pageSize
	for name, database := range map[string]func(testing.TB) string{
		"sqlite": func(t testing.TB) string { return filepath.Join(t.TempDir(), "db") }, "postgres": fixture.Postgres,
	} {
		t.Run(name, func(t *testing.T) {
			ctx := t.Context()
			s, run := fixture.Must(Open(ctx, database(t))), Run{Name: "s"}
			defer s.Close()
			fixture.OK(s.CreateRun(ctx, &run, fixture.Tight(0, 1)))
			fixture.OK(s.db.Exec(`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < ?)
				INSERT INTO trials (study_id, number, state, budget, niche, params, value, difference, runs, schedules, elapsed)
				SELECT ?, i, 'complete', 10, '', '{}', i % 50001, 0, 1, 2, 0 FROM n`, count, run.ID).Error)
			most := int64(0)
			fixture.OK(s.db.Callback().Query().After("gorm:query").Register("most", func(db *gorm.DB) { most = max(most, db.RowsAffected) }))

			trials := s.Trials(run.ID)
			if all := fixture.Must(trials.List(ctx, 5, -1)); len(all) != count-5 || all[len(all)-1].Number != count-1 || most != pageSize {
				t.Errorf("%d trials, up to %d at once", len(all), most)
			}
			_, schedules, err := trials.Before(ctx, 10, count-1, 1)
			sorted, spread := fixture.Must(trials.Sorted(ctx, 0, "value", false, 1, 2)), fixture.Must(trials.Spread(ctx, 10, 2))
			got := []any{err, schedules, sorted[0].Number, sorted[1].Number, spread[1].Number, fixture.Must(s.Run(ctx, "s", 0)).Trials, most}
			if want := []any{nil, int64(2 * (count - 1)), 50001, 1, count / 2, count, int64(stretchSize)}; !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}
