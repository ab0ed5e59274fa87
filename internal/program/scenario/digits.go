package scenario

import (
	"fmt"
	"math"
)

const (
	defaultDigits = 4 // irace's
	mostDigits    = 15
)

// settleDigits gives each real parameter the declared decimals, or more where those
// would round most of its range away.
func (s *Space) settleDigits() error {
	for _, p := range s.parameters {
		if s.isPrecise {
			p.Precise = true
			continue
		}
		p.Decimals = max(s.digits, p.neededDigits(s.digits))
		if p.Decimals > mostDigits {
			return fmt.Errorf("%s: %s: its range needs more than %d decimals; scale it in the runner", p.place, p.Name, mostDigits)
		}
		if p.Decimals > s.digits {
			s.notes = append(s.notes, fmt.Sprintf("%s: %s gets %d decimals, since %d are too few for its range", p.place, p.Name, p.Decimals, s.digits))
		}
	}
	return nil
}

func (p *parameter) neededDigits(declared int) int {
	const fewestSteps = 10
	step := math.Pow10(-declared)
	isOnGrid := func(bound float64) bool {
		return math.Abs(bound/step-math.Round(bound/step)) < 1e-9 && (bound == 0 || math.Abs(bound) > step/2)
	}
	// A user who sets digits, and bounds that keep to them, wants that grid.
	isMeant := declared != defaultDigits && isOnGrid(p.Low) && isOnGrid(p.High)
	withThreeFigures := func(size float64) int { return int(math.Ceil(-math.Log10(size)-1e-9)) + 2 }
	switch {
	case p.Choices != nil || p.Integer || p.Fixed() || isMeant:
		return 0
	case p.High-p.Low < fewestSteps*step && !(p.Log && p.Low < p.High-p.Low):
		return withThreeFigures(p.High - p.Low)
	case p.Log && (p.Low < step || p.High < fewestSteps*step):
		return max(min(withThreeFigures(p.Low), mostDigits), withThreeFigures(p.Low)-2)
	}
	return 0
}
