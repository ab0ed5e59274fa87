package main

import (
	_ "embed"
	"encoding/json"
	"fmt"

	"github.com/rcptune/rcptune/internal/planspace"
	"github.com/rcptune/rcptune/internal/search/space"
)

// recipe says how the rows of one budget are made. Each serves the nearer half of the way to the next budget.
type recipe struct {
	space    string // that is searched, which may be smaller than the policy's
	budget   int
	mostRows int
	// instances is the size of each sample that chooses the rows. A short run is cheap, and noisy.
	instances int
	// trials tune each row's plan. Without any, the rows only choose among the starts.
	trials int
	// price is what a large project pays, in points, for a plan of only parallel passes.
	price float64
}

// The price of a short run's time only breaks ties. In a long run with a pool, a fifth more
// time would gain about 0.15 points on a large project, and a quarter of parallel passes takes that long.
const lowPrice, highPrice = 0.05, 0.6

// A pool needs some dozens of passes, so below that full is justified.
var (
	onePass   = recipe{planspace.Justified, 1, 3, 24_000, 2000, lowPrice}
	tenPasses = recipe{planspace.Justified, 10, 6, 18_000, 2000, lowPrice}
)

// Each policy has at most 16 rows.
var recipes = map[string][]recipe{
	planspace.Classic: {
		{planspace.Classic, 1, 3, 12_000, 0, lowPrice},
		{planspace.Classic, 10, 4, 9000, 0, lowPrice},
		{planspace.Classic, 100, 4, 3000, 0, lowPrice},
		{planspace.Classic, 1000, 5, 1500, 0, lowPrice},
	},
	planspace.Paper: {
		{planspace.Paper, 1, 3, 24_000, 600, lowPrice},
		{planspace.Paper, 10, 4, 12_000, 1200, lowPrice},
		{planspace.Paper, 100, 5, 6000, 800, lowPrice},
		{planspace.Paper, 1000, 4, 2400, 400, lowPrice},
	},
	planspace.Justified: {
		onePass, tenPasses,
		{planspace.Justified, 100, 4, 6000, 800, lowPrice},
		{planspace.Justified, 1000, 3, 2400, 0, lowPrice},
	},
	planspace.Full: {
		onePass, tenPasses,
		{planspace.Full, 100, 3, 9000, 1200, lowPrice},
		{planspace.Full, 1000, 2, 3000, 1600, highPrice},
		{planspace.Full, 5000, 2, 1500, 0, highPrice},
	},
}

// storedStarts are the plans of earlier, longer studies on generated projects, by space and budget. The last
// for 1,000 and for 5,000 passes were set by hand on such projects, to do without guided parallel passes.
// The tool never writes them, so its output is never its input.
//
//go:embed starts.json
var storedStarts []byte

// starts is empty for a space that starts from nothing.
func (r recipe) starts(plans planspace.Space) (starts []space.Params, _ error) {
	var stored map[string][]space.Params
	if err := json.Unmarshal(storedStarts, &stored); err != nil {
		return nil, err
	}
	for _, params := range stored[fmt.Sprint(r.space, " ", r.budget)] {
		starts = append(starts, plans.Adopt(params))
	}
	return starts, nil
}
