package history

import (
	"context"

	"github.com/rcptune/rcptune/internal/search/space"
)

// Store keeps the runs of one tuning, and its instances' roles.
type Store interface {
	// Enrol stores the instances, in place of any stored before.
	Enrol(ctx context.Context, members []Member) error
	// Each visits the entries in the order of their numbers.
	Each(ctx context.Context, visit func(Entry)) error
	// Add must be durable when it returns, and may be repeated. Calls may be concurrent.
	Add(ctx context.Context, entry Entry) error
}

// Member is an instance with its role.
type Member struct {
	Key  string `json:"hash"`
	Name string `json:"instance"`
	Role string `json:"role"`
}

// Entry is a block of runs of one configuration.
type Entry struct {
	Number int    `json:"-"`
	Key    string `json:"key"` // the algorithm's, for the batch
	Label
	Budget   int          `json:"budget"`
	Params   space.Params `json:"params,omitempty"`
	Outcomes []Outcome    `json:"outcomes"`
}

// Label says what an entry's runs were made for.
type Label struct {
	Stage string `json:"stage"`
	// Trial is set in the search, except by the release that did not note it.
	Trial *int `json:"trial,omitempty"`
	// Closing names the limits under which the search has ended. It and Method are set in the later stages.
	Closing string `json:"closing,omitempty"`
	Method  string `json:"method,omitempty"`
	// IsAsynchronous says that timing has decided what was run. The entries' numbers give the order in which the runs ended.
	IsAsynchronous bool `json:"asynchronous,omitempty"`
}

// The stages. Databases hold their values, so some keep an older name.
const (
	EarlierStage     = "earlier" // results from before the study, which a caller has told it
	SearchStage      = "search"
	ConvergenceStage = "convergence"
	RaceStage        = "race"
	TableStage       = "classes"
	AcceptanceStage  = "guard"
	RangeStage       = "reach"
	ScoreStage       = "score"
	AblationStage    = "ablation"
	AlphaStage       = "alpha"
)

// isPublished tells whether a label's runs stand behind a published figure, so that they are
// listed under each method that has them.
func (l Label) isPublished() bool { return l.Stage == ScoreStage || l.Stage == AlphaStage }

// EarlierPolicy begins the Method of a whole policy that takes part in a final race.
const EarlierPolicy = "earlier policy "
