package solver

import "github.com/rcptune/rcptune/solver/internal/kernel"

// serialScheme orders the activities. Only dynamic slack needs start times
// meanwhile; otherwise the faster kernels decode the finished order.
type serialScheme struct {
	frontier
	profile kernel.Profile // nil unless the rule is SLK
}

func (s *serialScheme) next() int32 {
	i := s.choose()
	j := s.eligible[i]
	s.eligible = s.release(j, removeAt(s.eligible, i))
	if s.profile != nil {
		s.finish[j] = s.profile.Place(j, s.Ready(j, s.finish)) + s.Durations[j]
	}
	return j
}

// choose returns an index into the eligible activities.
func (s *serialScheme) choose() int {
	if s.chooser.rule != SLK {
		return s.chooser.fixed(s.eligible, s.priorities)
	}
	slacks := s.chooser.values[:len(s.eligible)]
	for i, j := range s.eligible {
		earliest := s.profile.Earliest(j, s.Ready(j, s.finish))
		slacks[i] = s.priorities.values[j] - float64(earliest)
	}
	return s.chooser.dynamic(s.eligible, slacks, s.largestValue())
}
