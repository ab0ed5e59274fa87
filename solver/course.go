package solver

import (
	"encoding/json"
	"errors"
	"math"
)

// Course gives α as a function of progress through the budget.
type Course struct {
	// Knots are values of α, evenly spaced from the start to the end. A single
	// knot is a constant.
	Knots []Alpha `json:"knots"`
	Shape Shape   `json:"shape,omitempty"` // needed with several knots
}

// Shape says how α moves from one knot to the next.
type Shape string

// The shapes. With Steps each knot holds for an equal share of the course.
const (
	Linear    Shape = "linear"
	Geometric Shape = "geometric"
	Steps     Shape = "steps"
)

// Constant returns the course that stays at alpha, which may be infinite.
func Constant(alpha float64) Course { return Course{Knots: []Alpha{Alpha(alpha)}} }

// At returns α at a progress from 0 to 1.
func (c Course) At(progress float64) float64 {
	last := len(c.Knots) - 1
	if last == 0 {
		return float64(c.Knots[0])
	}
	progress = min(max(progress, 0), 1)
	if c.Shape == Steps {
		// The nudge keeps i/n × n from rounding down to the step before.
		return float64(c.Knots[min(int(float64(progress*float64(last+1))+1e-9), last)])
	}
	position := float64(progress * float64(last))
	i := min(int(position), last-1)
	from, to := float64(c.Knots[i]), float64(c.Knots[i+1])
	share := position - float64(i)
	if c.Shape == Geometric {
		return from * math.Exp(share*math.Log(to/from))
	}
	return from + float64(share*(to-from))
}

// Alpha is the exponent of biased sampling: 0 draws at random, and infinity,
// "inf" in JSON, follows the rule strictly.
type Alpha float64

// MarshalJSON implements json.Marshaler.
func (a Alpha) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(a), 1) {
		return []byte(`"inf"`), nil
	}
	return json.Marshal(float64(a))
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *Alpha) UnmarshalJSON(data []byte) error {
	if string(data) == `"inf"` {
		*a = Alpha(math.Inf(1))
	} else if json.Unmarshal(data, (*float64)(a)) != nil {
		return errors.New(`alpha must be a number or "inf", not ` + string(data))
	}
	return nil
}
