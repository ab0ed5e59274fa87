package search

import (
	"crypto/sha256"

	"github.com/rcptune/rcptune/internal/search/history"
)

// Role says what an instance is used for.
type Role int

// The roles. Training instances guide the search, validation instances decide
// whether a baseline is replaced, and test instances only score the result.
const (
	Training Role = iota
	Validation
	Test
	roleCount
)

// String returns the role's name.
func (r Role) String() string { return [...]string{"training", "validation", "test"}[r] }

// Roles holds instances by their role.
type Roles [roleCount][]*history.Instance

// RoleOf depends on the content alone, so an instance keeps its role whatever
// the seed and however the set grows.
func RoleOf(key string) Role {
	const trainingShare, untestedShare = 0.55, 0.8
	switch share := float64(sha256.Sum256([]byte(key))[0]) / 256; {
	case share < trainingShare:
		return Training
	case share < untestedShare:
		return Validation
	}
	return Test
}
