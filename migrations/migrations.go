// Package migrations embeds the numbered SQL files that define the schema. A
// released file never changes: a new one follows it.
package migrations

import "embed"

// Files has a folder of goose migrations for each database: sqlite and postgres.
//
//go:embed sqlite/*.sql postgres/*.sql
var Files embed.FS
