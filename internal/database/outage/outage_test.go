package outage

import (
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestOnlyPassingFaultsAreRetried(t *testing.T) {
	for code, calls := range map[string]int{
		"40P01": 3, "40001": 3, "57014": 3, "57P03": 3, "08006": 3, // deadlock, serialisation, timeout, start-up, connection
		"28P01": 1, "42P01": 1, "23505": 1, // password, table, duplicate
	} {
		synctest.Test(t, func(t *testing.T) {
			made := 0
			err := Retry(t.Context(), func() error {
				if made++; made == 3 {
					return nil
				}
				return fmt.Errorf("saving: %w", &pgconn.PgError{Code: code})
			})
			if made != calls || (err == nil) != (calls == 3) {
				t.Errorf("%s: got %v after %d calls", code, err, made)
			}
		})
	}
}
