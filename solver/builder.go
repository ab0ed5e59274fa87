package solver

import "github.com/rcptune/rcptune/solver/internal/kernel"

// builder runs single passes. It owns all the memory that they need.
type builder struct {
	*Problem
	work     [2]kernel.Workspace // the second serves the right end of a bidirectional pass
	chooser  chooser
	serial   [2]serialScheme
	parallel [2]parallelScheme

	// built holds the latest schedule of each direction, and latest says which is newer.
	built  [2]kernel.Schedule
	latest int
	sorted []int32

	overdue func() bool // if set, tells whether the run should have ended

	factors []float32      // of the chooser's fit
	weights []Weights      // the plan's
	rules   []*learnedRule // as far as needed yet; those past its length are spare
}

func (b *builder) bind(p *Problem) {
	n := len(p.original)
	b.Problem, b.rules = p, b.rules[:0]
	b.built[forward].Resize(n)
	b.built[backward].Resize(n)
	b.sorted = kernel.Resize(b.sorted, n)
	b.chooser.noise = &b.work[0].Noise
	b.chooser.values = kernel.Resize(b.chooser.values, n)
	b.chooser.scratch = kernel.Resize(b.chooser.scratch, n+kernel.Padding)
}

func (b *builder) schedule() *kernel.Schedule { return &b.built[b.latest] }

// begin readies the chooser for a pass.
func (b *builder) begin(pass *Pass, alpha float64, key uint64) {
	b.chooser.start(pass, alpha, key, b.sides[forward].Horizon)
	if pass.Learned > 0 && pass.Scheme == Parallel && !b.chooser.uniform {
		b.chooser.fit = b.fitFor(b.weights[pass.Learned-1][Fit])
	}
}

// sample runs a pass with a rule of the project's own.
func (b *builder) sample(pass *Pass, alpha float64, key uint64) {
	b.begin(pass, alpha, key)
	if pass.Direction == Bidirectional {
		b.bothEnds()
		return
	}
	d := one(pass.Direction == Backward)
	b.build(d, b.priorities(d))
}

// priorities returns the values of the chooser's rule in a direction.
func (b *builder) priorities(d int) *priorities {
	base, weights := b.sides[d].rule(b.chooser.rule), b.chooser.pass.Learned
	if weights == 0 || b.chooser.uniform {
		return base
	}
	return &b.learned(learnedKey{base, weights, d}).priorities
}

// crowd is a number of eligible activities beside which reading the clock costs nothing.
const crowd = 500

// build runs the pass that the chooser was started for.
func (b *builder) build(d int, p *priorities) {
	c, net, s := &b.chooser, b.sides[d].Network, &b.built[d]
	if b.latest = d; c.uniform {
		p = b.sides[d].rule(RND)
	}
	costs := c.costs(p)
	byCosts := len(costs) > 0
	if c.pass.Scheme == Parallel {
		// At one time, slack has the regrets of the latest start.
		if byCosts && c.rule != ACS && c.rule != IRSM && b.work[0].SampleParallel(net, costs, c.rule == WCS, c.fit, c.regret, s) {
			return
		}
		scheme := b.startParallel(d, p)
		s.Makespan = 0
		hurried := false
		for i := range s.Order {
			// Among thousands of candidates a pass takes seconds, so one that is overdue cuts corners.
			if hurried = hurried || i%64 == 63 && len(scheme.Candidates)+len(scheme.eligible) > crowd && b.overdue != nil && b.overdue(); hurried {
				scheme.narrow()
			}
			j := scheme.next()
			s.Order[i], s.Makespan = j, max(s.Makespan, s.Finish[j])
		}
		return
	}
	dynamic := c.rule == SLK
	if byCosts && !dynamic && b.work[0].Sample(net, costs, c.regret, s) {
		return
	}
	scheme := b.startSerial(d, p, dynamic)
	for i := range s.Order {
		s.Order[i] = scheme.next()
	}
	b.work[0].Decode(net, s)
}

func (b *builder) startSerial(d int, p *priorities, timed bool) *serialScheme {
	s := &b.serial[d]
	s.start(&b.sides[d], &b.chooser, p, b.built[d].Finish)
	if s.profile = nil; timed {
		s.profile = b.work[d].Profile(s.Network)
	}
	return s
}

func (b *builder) startParallel(d int, p *priorities) *parallelScheme {
	s := &b.parallel[d]
	s.start(&b.sides[d], &b.chooser, p, b.built[d].Finish)
	s.begin()
	return s
}

// bothEnds lets a forward and a backward scheme take turns, each on resources of
// its own. The right part then moves left, earliest start first.
func (b *builder) bothEnds() {
	var ends [2]scheme
	for d := range ends {
		p := b.priorities(d)
		if b.chooser.pass.Scheme == Parallel {
			ends[d] = b.startParallel(d, p)
		} else {
			ends[d] = b.startSerial(d, p, b.chooser.rule == SLK)
		}
	}
	left, n := &b.built[forward], len(b.original)
	right := kernel.Schedule{Order: b.sorted[:0], Finish: b.built[backward].Finish}
	for turn := range n {
		j := ends[turn%2].next()
		ends[1-turn%2].drop(j)
		if turn%2 == forward {
			left.Order[turn/2] = j
		} else {
			right.Order, right.Makespan = append(right.Order, j), max(right.Makespan, right.Finish[j])
		}
	}
	if b.chooser.pass.Scheme == Serial {
		b.work[0].Decode(b.sides[backward].Network, &right)
	}
	b.work[0].LatestFirst(&right, left.Order[n-len(right.Order):])
	b.work[0].Decode(b.sides[forward].Network, left)
	b.latest = forward
}

// justify runs one justification pass on the latest schedule.
func (b *builder) justify(heavyFirst bool) {
	from := *b.schedule()
	if heavyFirst && b.lightFirst != nil {
		from.Order = b.lightFirst
	}
	b.latest = 1 - b.latest
	b.work[0].Justify(b.sides[b.latest].Network, &from, b.schedule())
}

// starts writes the forward start times of the latest schedule.
func (b *builder) starts(into []int) []int { return b.startsOf(b.latest, forward, into) }

// startsOf writes those of a built schedule, as direction d sees them.
func (b *builder) startsOf(built, d int, into []int) []int {
	s := &b.built[built]
	into = kernel.Resize(into, len(s.Finish))
	if d != built {
		for j, finish := range s.Finish {
			into[j] = s.Makespan - finish
		}
		return into
	}
	for j, duration := range b.sides[d].Durations {
		into[j] = s.Finish[j] - duration
	}
	return into
}
