package families

import "github.com/rcptune/rcptune/instance"

// workshop is a set of orders, each a chain of steps. A step holds one machine
// and some of a shared crew. A few steps are long, and take most of the crew.
func workshop(d dice, _ int) (*instance.Instance, error) {
	const machines, crew = 3, 12
	in := &instance.Instance{Capacities: []int{2, 2, 2, crew}}
	for range d.between(11, 14) {
		for step, steps := 0, d.between(3, 6); step < steps; step++ {
			activity := instance.Activity{Duration: d.between(1, 6), Demands: make([]int, machines+1)}
			activity.Demands[d.IntN(machines)], activity.Demands[machines] = 1, d.between(0, 2)
			if d.IntN(4) == 0 {
				activity.Duration, activity.Demands[machines] = d.between(8, 16), d.between(3, 9)
			}
			if step+1 < steps {
				activity.Successors = []int{len(in.Activities) + 1}
			}
			in.Activities = append(in.Activities, activity)
		}
	}
	return in, nil
}
