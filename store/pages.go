package store

// No statement may grow with a study, since each has a deadline on PostgreSQL.
const (
	pageSize    = 2000   // whole rows
	stretchSize = 50_000 // rows that are only counted, summed or sorted
)

// inPages reads up to limit rows, or all if that is negative. Next is given the last row
// so far, which is nil at first, and returns at most size more.
func inPages[T any](limit int, next func(last *T, size int) ([]T, error)) ([]T, error) {
	rows := []T{}
	var last *T
	for len(rows) != limit {
		size := pageSize
		if limit > 0 {
			size = min(size, limit-len(rows))
		}
		page, err := next(last, size)
		rows = append(rows, page...)
		if err != nil || len(page) < size {
			return rows, err
		}
		last = &page[size-1]
	}
	return rows, nil
}
