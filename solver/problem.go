package solver

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/dag"
	"github.com/rcptune/rcptune/solver/internal/kernel"
)

// Problem is a project prepared for solving. It is safe for concurrent use.
type Problem struct {
	sides      [2]side
	original   []int // the file's index of each real activity
	activities int   // in the file
	source     int   // the dummy, or −1
	sinks      []int // dummies without successors, which start at the makespan
	lowerBound int
	identity   uint64

	criticalPath int
	meanDuration float64
	load         []int32   // by activity: its summed shares of the resources, in 1,024ths
	lightFirst   []int32   // the activities by load; nil if one has no duration
	scarcity     []float64 // by resource
	terms        func() *termTable
	capacities   []int
}

// Indexes of Problem.sides.
const (
	forward  = 0
	backward = 1
)

// side is the project seen in one direction, with the rules computed on it.
type side struct {
	*kernel.Network
	fixedRules
	fans []fan // each after all that lead to its beginnings
}

// fan is a few arcs that end in one activity. Its last beginning may be repeated.
type fan struct {
	to   uint16
	from [3]uint16
}

func fansOf(graph, reversed dag.Graph) (fans []fan) {
	for _, j := range graph.Order() {
		for from := range slices.Chunk(reversed[j], len(fan{}.from)) {
			f := fan{to: uint16(j)}
			for i := range f.from {
				f.from[i] = uint16(from[min(i, len(from)-1)])
			}
			fans = append(fans, f)
		}
	}
	return fans
}

// Prepare checks a project and lays it out for the solver.
func Prepare(in *instance.Instance) (*Problem, error) { return prepare(in, kernel.Vector) }

func prepare(in *instance.Instance, atBest kernel.Kind) (*Problem, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	core, original := in.WithoutDummies()
	p := &Problem{original: original, source: -1, activities: len(in.Activities)}
	for j, activity := range in.Activities {
		if _, isReal := slices.BinarySearch(original, j); isReal {
			continue
		}
		if len(activity.Successors) == 0 {
			p.sinks = append(p.sinks, j)
		}
		precedes := func(other instance.Activity) bool { return slices.Contains(other.Successors, j) }
		if len(activity.Successors) > 0 || j == 0 && !slices.ContainsFunc(in.Activities, precedes) {
			p.source = j
		}
	}
	p.identity, _ = strconv.ParseUint(in.Hash()[:16], 16, 64) // a hash is hexadecimal

	durations, demands := core.Durations(), make([][]int, len(original))
	shares := make([]float64, len(original))
	for j, activity := range core.Activities {
		demands[j] = activity.Demands
		for k, demand := range activity.Demands {
			if demand > 0 {
				shares[j] += float64(demand) / float64(core.Capacities[k])
			}
		}
	}
	for _, share := range shares {
		p.load = append(p.load, int32(1024*share))
	}
	if !slices.Contains(durations, 0) {
		for j := range original {
			p.lightFirst = append(p.lightFirst, int32(j))
		}
		slices.SortStableFunc(p.lightFirst, func(a, b int32) int { return int(p.load[a] - p.load[b]) })
	}
	graphs := [2]dag.Graph{core.Successors()}
	graphs[backward] = graphs[forward].Reverse()
	var heads [2][]int
	var length int
	for d, graph := range graphs {
		heads[d], length = graph.EarliestStarts(durations)
	}
	for d, graph := range graphs {
		p.sides[d].Network = kernel.NewNetwork(durations, demands, core.Capacities, graph, atBest)
		p.sides[d].fixedRules = evaluateRules(graph, durations, shares, heads[d], heads[1-d], length)
		p.sides[d].fans = fansOf(graph, graphs[1-d])
	}
	p.capacities = core.Capacities
	p.criticalPath, p.meanDuration, p.scarcity = length, ratio(float64(p.sides[forward].Horizon), float64(len(original))), scarcity(core)
	p.terms = sync.OnceValue(func() *termTable { return new(p.evaluateTerms(core, graphs)) })
	p.lowerBound = max(length, workBound(core, heads[forward], heads[backward]), workBound(core, heads[backward], heads[forward]))
	return p, nil
}

// LowerBound returns a makespan that no schedule can beat. A run stops when it
// reaches this bound.
func (p *Problem) LowerBound() int { return p.lowerBound }

// workBound considers the activities that cannot start before some time. None
// of them can use the last periods that their shortest tail needs, and between
// the two a resource must supply all their work.
func workBound(core *instance.Instance, heads, tails []int) int {
	byHead := make([]int, len(heads))
	for j := range byHead {
		byHead[j] = j
	}
	slices.SortFunc(byHead, func(a, b int) int { return cmp.Compare(heads[b], heads[a]) })
	bound := 0
	for k, capacity := range core.Capacities {
		// Work is kept as whole periods and a remainder, since its sum can overflow.
		periods, remainder, tail := 0, 0, math.MaxInt
		for _, j := range byHead {
			if work := core.Activities[j].Duration * core.Activities[j].Demands[k]; work > 0 {
				remainder += work
				periods, remainder = periods+remainder/capacity, remainder%capacity
				tail = min(tail, tails[j])
				bound = max(bound, heads[j]+periods+min(remainder, 1)+tail)
			}
		}
	}
	return bound
}
