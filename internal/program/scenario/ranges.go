package scenario

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rcptune/rcptune/internal/program/rexpr"
)

// A range may depend on other parameters. The search is then given the widest range that they
// allow, and a value outside the actual one is wrapped into it.

// rangeAt returns a parameter's range, given the active values. An end is NaN if it depends
// on an inactive parameter, which makes this one inactive too, as in irace.
func (p *parameter) rangeAt(values rexpr.Lookup) (low, high float64, _ error) {
	ends := []float64{p.Low, p.High}
	for i, end := range p.ends {
		value, err := end.Eval(values)
		if err != nil {
			return 0, 0, fmt.Errorf("%s: %s: %w", p.place, p.Name, err)
		}
		ends[i] = rexpr.Number(value)
		for _, name := range end.Variables() {
			if parent, isParameter := values(name); isParameter && parent == nil {
				ends[i] = math.NaN()
			}
		}
	}
	if p.Integer {
		return math.Ceil(ends[0]), math.Floor(ends[1]), nil
	}
	return ends[0], ends[1], nil
}

func (p *parameter) wrap(value any, low, high float64) any {
	number, isNumber := value.(float64)
	if !isNumber || number >= low && number <= high {
		return value
	}
	width := high - low
	if p.Integer {
		width++
	} else if width == 0 {
		return low
	}
	offset := math.Mod(math.Mod(number-low, width)+width, width)
	scale := math.Pow10(p.Decimals)
	return min(max(math.Round((low+offset)*scale)/scale, low), high)
}

// widenRanges finds each dependent range's extent, from the ends and some inner values of its parents.
func (s *Space) widenRanges() error {
	const looks = 500
	rng := rand.New(rand.NewPCG(1, 0))
	anyValue := func(name string) (any, bool) {
		parent := s.byName[name]
		if parent == nil {
			return nil, false
		}
		share := []float64{0, 1, rng.Float64()}[rng.IntN(3)]
		return parent.Low + share*(parent.High-parent.Low), true
	}
	for _, p := range s.order {
		if p.ends == nil {
			continue
		}
		for _, name := range append(p.ends[0].Variables(), p.ends[1].Variables()...) {
			if parent := s.byName[name]; parent != nil && parent.Choices != nil {
				return fmt.Errorf("%s: %s: its range depends on %s, which is no number", p.place, p.Name, name)
			}
		}
		p.Low, p.High = math.Inf(1), math.Inf(-1)
		for range looks {
			low, high, err := p.rangeAt(anyValue)
			if err != nil {
				return err
			} else if low <= high {
				p.Low = min(p.Low, low)
				p.High = max(p.High, high)
			}
		}
		if err := p.checkRange(); err != nil {
			return fmt.Errorf("%s: %s: %w", p.place, p.Name, err)
		}
	}
	return nil
}
