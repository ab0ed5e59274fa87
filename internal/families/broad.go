package families

import "github.com/rcptune/rcptune/instance"

// broad draws twelve of twenty projects in ProGen's classic ranges. Four vary
// what those hold fixed, two are small and tight, and two dense.
func broad(d dice, i int) (*instance.Instance, error) {
	switch i % 20 {
	case 2, 7, 12, 17:
		return instance.Generate(varied(d), uint64(i))
	case 4, 14:
		return smallAndTight(d), nil
	case 9, 19:
		return dense(d), nil
	}
	return instance.Generate(classic(d, 70), uint64(i))
}

func classic(d dice, leastRS int) instance.Spec {
	// Loose projects are nearly all solved at once, so most are drawn tight.
	looseness := d.IntN(1000)
	return instance.Spec{
		Activities: d.oneOf(30, 30, 30, 30, 45, 60, 60, 60, 90, 120, 120, 120, 120, 120, 120, d.oneOf(120, 200, 300)),
		NC:         thousandths(d.between(1450, 2150)),
		RF:         thousandths(min(1000, d.between(220, 1120))),
		RS:         thousandths(leastRS + looseness*(looseness+600)*600/1_600_000),
	}
}

// varied changes the density, the durations, the demands and the resources.
func varied(d dice) instance.Spec {
	s := classic(d, 10)
	s.Resources = d.oneOf(1, 2, 3, 4, 4, 6, 8, 12)
	s.RF = max(s.RF, 1/float64(s.Resources))
	s.MaxDuration = d.oneOf(3, 5, 10, 10, 10, 30, 30, 250)
	s.MaxDemand = d.oneOf(2, 5, 10, 10)
	switch d.IntN(4) {
	case 0: // sparse and wide
		s.Ends = s.Activities / d.oneOf(3, 4, 6)
		s.NC = thousandths(d.between(1400, 1600))
	case 1: // many arcs
		s.NC = thousandths(d.between(2500, 2500+45*s.Activities))
	case 2: // nearly serial
		s.NC = thousandths(d.between(1200, 1400))
	}
	return s
}

// smallAndTight has few precedences, and room for two or three activities at a time.
func smallAndTight(d dice) *instance.Instance {
	in := levelled(d, d.between(18, 40), d.between(3, 8), d.between(40, 300))
	return withDemands(d, in, d.oneOf(2, 3, 4, 4, 4), d.between(600, 1000), d.between(4, 9))
}

// dense has many arcs for each activity, and capacities near the largest demand.
func dense(d dice) *instance.Instance {
	strength := d.between(200, 800)
	in := levelled(d, d.oneOf(100, 150, 200, 250, 320), 3+strength/d.between(50, 120), strength)
	return withDemands(d, in, d.oneOf(3, 4, 4, 4), d.between(250, 1000), d.between(2, 10))
}

// withDemands gives a network durations up to 10, and resources of capacity 10
// that each activity needs with a chance in thousandths, and one of them for sure.
func withDemands(d dice, in *instance.Instance, resources, chance, largest int) *instance.Instance {
	for range resources {
		in.Capacities = append(in.Capacities, 10)
	}
	for j := range in.Activities {
		activity, sure := &in.Activities[j], d.IntN(resources)
		activity.Duration, activity.Demands = d.between(1, 10), make([]int, resources)
		for k := range resources {
			if k == sure || d.IntN(1000*(resources-1)) < chance*resources-1000 {
				activity.Demands[k] = d.between(1, largest)
			}
		}
	}
	return in
}
