package families

import "github.com/rcptune/rcptune/instance"

// shop is a job shop, or a flow shop in which every job visits the machines in one order.
// Some have a few machines of each kind, or jobs that skip machines.
func shop(d dice, _ int) (*instance.Instance, error) {
	machines := d.oneOf(3, 4, 5, 5, 6, 8, 10, 10, 15, 20)
	jobs := min(d.between(6, 30), max(320/machines, 10))
	isFlowShop := d.IntN(3) == 0
	mostAlike := d.oneOf(1, 1, 1, 1, 2, 3)
	skipOneIn := d.oneOf(0, 0, 0, 4)
	shortest := d.oneOf(1, 1, 5)
	longest := d.oneOf(10, 20, 50, 99, 99)
	// A large shop has several of every machine, and as many times the jobs.
	scale := d.oneOf(1, 1, 1, 2, 3)

	in := new(instance.Instance)
	for range machines {
		in.Capacities = append(in.Capacities, scale*d.between(1, mostAlike))
	}
	for range scale * jobs {
		first := len(in.Activities)
		for step, machine := range d.Perm(machines) {
			if isFlowShop {
				machine = step
			}
			if step > 0 && skipOneIn > 0 && d.IntN(skipOneIn) == 0 {
				continue
			}
			if next := len(in.Activities); next > first {
				in.Activities[next-1].Successors = []int{next}
			}
			operation := instance.Activity{Duration: d.between(shortest, longest), Demands: make([]int, machines)}
			operation.Demands[machine] = 1
			in.Activities = append(in.Activities, operation)
		}
	}
	return in, nil
}
